// Sets a folder up as a scraper. Nothing is written until the download and the survey have passed.
import { dirname, join, posix } from "node:path";
import { InputError, StrataError, UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { shellWord } from "../base/wording.ts";
import { failureIn } from "../formats/read/failure.ts";
import { chooseFormat, formatOfName } from "../formats/read/format.ts";
import { Input } from "../formats/read/input.ts";
import { isArchive, isGzip } from "../formats/read/packed/signatures.ts";
import { WorkTree } from "../git/work-tree.ts";
import { type Decisions, withSafeguards } from "../history/settings/decisions.ts";
import type { Survey } from "../history/survey/survey.ts";
import { surveyContents } from "../history/survey/survey-contents.ts";
import { surveyHistory } from "../history/survey/survey-repository.ts";
import { download, type DownloadOptions } from "./download.ts";
import { judge } from "./judge.ts";
import { liftSecrets, type RequestTemplate, SourceRequest, variablesIn } from "./request.ts";
import {
  CONFIG,
  DATABASE,
  IGNORED,
  SITE,
  type Starter,
  starterConfig,
  starterReadme,
  starterWorkflow,
  WORKFLOW,
} from "./starter-files.ts";

export interface InitOptions
  extends RequestTemplate, DownloadOptions, Pick<Starter, "schedule" | "installer"> {
  file?: string;
  title?: string;
  description?: string;
  given: Decisions;
  onSurvey(survey: Survey): void;
}

export interface InitResult {
  starter: Starter;
  written: string[];
  /** Those that were there already. */
  kept: string[];
  /** The lines that a .gitignore that was kept lacks. */
  unignored: string[];
  /** The variables that scrapes need, each with where its value was if it was typed out. */
  secrets: [name: string, place?: string][];
  hasRemote: boolean;
}

export async function initScraper(folder: string, options: InitOptions): Promise<InitResult> {
  const { given, timeout, retries, redact, schedule, installer } = options;
  const tree = await checkFolder(folder);
  const { template, lifted, places } = liftSecrets(options);
  const request = new SourceRequest(template, lifted);
  const named = options.file === undefined ? undefined : checkedName(options.file);
  const bytes = await download(request, options, (bytes) => {
    const name = named ?? request.url.pathname;
    const pagesAreData = (given.format ?? formatOfName(name)) === "html";
    const failure = failureIn(bytes, { pagesAreData });
    if (failure !== "it is a web page") {
      return failure ? Promise.reject(new InputError(failure)) : Promise.resolve(bytes);
    }
    throw new StrataError(
      `${request.shown} is a web page. If that is the data, add --format html.`,
    );
  });
  const file = named ?? nameFor(request.shown, bytes, given);
  const exists = (name: string): boolean => statOrNull(join(folder, name)) !== null;
  if (exists(file) && named === undefined) {
    throw new StrataError(
      `${file} exists already. If it is this data, add --file ${shellWord(file)}; ` +
        "or else choose another name with --file.",
    );
  }
  const survey = exists(file) && await tree?.stateOf(file) === "same"
    ? (await surveyHistory(join(folder, file), { given })).surveys[0]
    : await surveyContents([{ name: file, bytes }], given);
  options.onSurvey(survey);
  const decisions = withSafeguards(survey.decisions);
  const before = exists(file) ? Deno.readFileSync(join(folder, file)) : undefined;
  const trial = (): Promise<string> => judge(before, bytes, { ...decisions, name: file });
  // A list of outages may well be empty today. With its id named, it only has to be readable.
  if (!survey.fit && !(given.ids?.length && await trial().catch(() => false))) {
    const doubts = survey.doubts.filter(({ blocks }) => blocks)
      .map(({ problem, remedy }) => `\n${problem} ${remedy}`);
    const hint = given.ids?.length ? "" : "\nIf the list is empty for now, name its --id COLUMN.";
    throw new StrataError(`Nothing was written.${doubts.join("")}${hint}`);
  }
  await trial();

  const starter: Starter = {
    file,
    decisions,
    isThin: survey.versions < 2,
    request: { ...template, timeout, retries, redact },
    site: {
      title: options.title ?? titleFor(file, request.shown),
      description: options.description,
      source: publicAddress(request.shown),
    },
    schedule,
    installer,
  };
  const contents = new Map<string, string | Uint8Array>([
    [file, bytes],
    [CONFIG, starterConfig(starter)],
    [WORKFLOW, starterWorkflow(starter)],
    ["README.md", starterReadme(starter)],
    [".gitignore", IGNORED.map((line) => `${line}\n`).join("")],
  ]);
  const kept = [...contents.keys()].filter(exists);
  for (const name of kept) contents.delete(name);
  await writeAll(folder, contents, tree ? undefined : () => WorkTree.create(folder));
  const made = tree ?? (await WorkTree.around(folder))!;
  const ignored = await Promise.all([DATABASE, `${SITE}/index.html`].map((p) => made.ignores(p)));
  return {
    starter,
    written: [...contents.keys()],
    kept,
    unignored: IGNORED.filter((_, i) => !ignored[i]),
    secrets: variablesIn(template).map((name) => [name, places.get(name)]),
    hasRemote: await made.hasRemote(),
  };
}

/** The repository whose top the folder is, if it is one yet. */
async function checkFolder(folder: string): Promise<WorkTree | undefined> {
  const found = statOrNull(folder);
  if (!found) return undefined;
  if (!found.isDirectory) throw new UsageError(`${folder} is a file. Name a folder.`);
  const taken = [CONFIG, WORKFLOW].map((name) => join(folder, name)).find(statOrNull);
  if (taken) {
    throw new StrataError(
      `${taken} exists already, and init overwrites nothing. Edit it, or name another folder.`,
    );
  }
  const tree = await WorkTree.around(folder);
  if (!tree || Deno.realPathSync(tree.top) === Deno.realPathSync(folder)) return tree;
  throw new StrataError(
    `GitHub looks for workflows at the top of a repository, which is ${tree.top}. Run init ` +
      `there, or make this folder a repository of its own with: git init ${shellWord(folder)}`,
  );
}

function checkedName(file: string): string {
  const name = posix.normalize(file.replaceAll("\\", "/"));
  const isOurs = [CONFIG, "README.md", DATABASE, SITE].includes(name.split("/")[0]);
  if (!isOurs && !/^[./]|^\w:|\/$|[*?[`\p{Cc}]/u.test(name)) return name;
  throw new UsageError(`--file must name a data file in the repository, such as data/latest.csv.`);
}

/** The URL's last word, with the extension of what the content turns out to be. */
function nameFor(url: string, bytes: Uint8Array, { format }: Decisions): string {
  const last = /^\w+:\/\/[^/]+\/(?:.*\/)?([^/]+)\/*$/s.exec(url)?.[1] ?? "";
  const name = last.includes("${")
    ? ""
    : last.replace(/(%[\da-f]{2}|[^\w.-])+/gi, "-").replace(/^[\W_]+/, "").slice(-80);
  const isPacked = isGzip(bytes) || isArchive(bytes);
  if (formatOfName(name) && name !== CONFIG || isPacked) return name || "data";
  const found = format ?? chooseFormat(new Input(bytes), {});
  // As a .csv file, a plain list would lose its first line to the header.
  const isList = found === "csv" &&
    !/^.*[,;\t|]/.test(new TextDecoder().decode(bytes.subarray(0, 4096)));
  const extension = isList || found === "text" || found === "lines" ? "txt" : found;
  return `${name !== CONFIG && name.replace(/\.\w*$/, "") || "data"}.${extension}`;
}

function titleFor(file: string, url: string): string {
  const words = posix.basename(file).replace(/\..*/, "").replace(/[-_]+/g, " ").trim() || "data";
  const host = /^\w+:\/\/(?:www\.)?([a-z][\w.-]*)(?:[:/]|$)/i.exec(url)?.[1];
  return words[0].toUpperCase() + words.slice(1) + (host ? ` from ${host}` : "");
}

/** As far as it has no variable. */
function publicAddress(url: string): string | undefined {
  const start = url.replace(/[^/]*\$\{.*/s, "");
  return URL.canParse(start) ? start : undefined;
}

/** All of them, or none. */
async function writeAll(
  folder: string,
  contents: Map<string, string | Uint8Array>,
  finish?: () => Promise<void>,
): Promise<void> {
  const written: string[] = [];
  try {
    for (const [name, content] of contents) {
      const path = join(folder, name);
      Deno.mkdirSync(dirname(path), { recursive: true });
      const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
      Deno.writeFileSync(path, bytes, { createNew: true });
      written.push(path);
    }
    await finish?.();
  } catch (error) {
    for (const path of written) Deno.removeSync(path);
    throw error;
  }
}
