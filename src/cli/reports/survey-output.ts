// What `strata survey` prints and saves.
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { StrataError } from "../../base/errors.ts";
import { count, printable, shellWord } from "../../base/wording.ts";
import { PendingFile } from "../../formats/write/file.ts";
import { needsClone } from "../../git/address.ts";
import { asFlags, configText } from "../../history/settings/arguments.ts";
import type { Survey } from "../../history/survey/survey.ts";
import type { RepositorySurvey } from "../../history/survey/survey-repository.ts";
import { say } from "../streams.ts";
import { surveyLines } from "./survey.ts";

const MOST_OTHERS = 10;

type Commanded = RepositorySurvey["surveys"][number] & { command?: string };

export function repositoryLines(
  { surveys, others, leads }: Omit<RepositorySurvey, "surveys"> & { surveys: Commanded[] },
): string[] {
  const blocks = surveys.map((survey) => {
    const { file, sampled, versions, reason, command } = survey;
    const read = `read ${sampled} of ${count(versions, "version")}`;
    return [
      `${file || "."}: ${reason ? `${reason}; ${read}` : read}`,
      ...surveyLines(survey),
      ...command ? ["", `  ${command}`] : [],
    ];
  });
  if (others.length > 0) {
    const listed = others.slice(0, MOST_OTHERS).map(({ path, reason }) => `  ${path}: ${reason}`);
    const more = others.length > MOST_OTHERS ? [`  and ${others.length - MOST_OTHERS} more`] : [];
    blocks.push(["Not read; give one as PATH:", ...listed, ...more]);
  }
  if (surveys.length > 1) {
    const first = surveys[0].file;
    blocks.push([leads ? `history --auto takes ${first}.` : "No file leads: give --auto a FILE."]);
  }
  return blocks.flatMap((block, i) => i === 0 ? block : ["", ...block]).map(printable);
}

/** The command that imports a file as `--auto` would, from the current folder. */
export function commandFor({ file, decisions }: Survey, origin: string, repo?: string): string {
  const where = located(file, origin, repo, ".");
  const name = where.file.startsWith("-") ? `./${where.file}` : where.file;
  const words = [`${nameOf(file)}.db`, name].map(shellWord).join(" ");
  return `strata history ${words} ${asFlags({ ...decisions, repo: where.repo })}`;
}

/** Save the leading file's history, or else each one that is fit, in a namespace of its own. */
export function saveConfig(path: string, found: RepositorySurvey, repo?: string): void {
  const fit = found.surveys.slice(0, found.leads ? 1 : undefined).filter(({ fit }) => fit);
  if (fit.length === 0) throw new StrataError(`${path} was not written: too much is undecided.`);
  const names = fit.map(({ file }) => nameOf(file));
  const histories = fit.map(({ file, decisions }, i) => ({
    ...decisions,
    ...located(file, found.origin, repo, dirname(path)),
    namespace: fit.length === 1
      ? undefined
      : names[i] + (names.indexOf(names[i]) < i ? `_${i + 1}` : ""),
  }));
  using config = new PendingFile(path);
  config.write(new TextEncoder().encode(configText(histories)));
  config.commit();
  say(`Saved. Import with: strata history ${names[0]}.db --config ${shellWord(path)}`);
}

/** How a file and its repository are named from a folder. */
function located(
  file: string,
  origin: string,
  repo: string | undefined,
  folder: string,
): { file: string; repo?: string } {
  if (repo !== undefined && needsClone(repo)) return { file: file || ".", repo: origin };
  const from = (path: string): string =>
    relative(Deno.realPathSync(folder), path).replaceAll("\\", "/") || ".";
  const isInside = !relative(origin, Deno.realPathSync(folder)).startsWith("..");
  if (repo !== undefined && !isInside) {
    return { file: file || ".", repo: isAbsolute(repo) ? repo : from(origin) };
  }
  return { file: from(resolve(origin, file)) };
}

/** A word for a database or a namespace, from the last part of a path that has one. */
function nameOf(file: string): string {
  const words = file.split("/").map((part) =>
    part.replace(/\..*/, "").replace(/[^\p{L}\d]+/gu, "_").replace(/^[_\d]+|_+$/g, "")
  );
  return words.findLast(Boolean)?.toLowerCase() ?? "history";
}
