// Surveys a file, a folder or a glob of a repository.
import { StrataError } from "../../base/errors.ts";
import { count, didYouMean, shellWord } from "../../base/wording.ts";
import { blobSizes } from "../../git/activity.ts";
import { BlobStream } from "../../git/blobs.ts";
import type { Repository } from "../../git/repository.ts";
import { listSteps, type Step } from "../commits/steps.ts";
import { FILE_COLUMN } from "../names.ts";
import { type Decisions, isOneItem } from "../settings/decisions.ts";
import { timeInName } from "../versions/file-time.ts";
import { surveyVersions } from "./decide.ts";
import { unlessBad } from "./reading.ts";
import { seriesOf } from "./series.ts";
import { best, sum, type Survey, type Verdict } from "./survey.ts";
import type { RawVersion, VersionList } from "./version-list.ts";

interface Stored {
  path: string;
  blob: string;
  label: string;
}

/** `path` is from the repository's top. */
export async function surveyPath(
  repository: Repository,
  path: string,
  given: Decisions = {},
): Promise<Survey> {
  const files = await repository.files();
  const isMany = !files.includes(path) &&
    (path === "" || /[*?[]/.test(path) || files.some((file) => file.startsWith(`${path}/`)));
  const { firstParent } = given;
  const listing = await listSteps(repository, path, { firstParent, follow: !isMany });
  const { kind, paths } = listing;
  const steps = chosen(listing.steps, given);
  if (steps.length === 0) {
    const hint = didYouMean(path, files);
    throw new StrataError(`No commit of the branch has ${path}.${hint}`);
  }
  if (kind !== "file") return await surveyFiles(repository, path, steps, given);
  const held = steps.filter(({ reads }) => reads[0]?.blob);
  const list = listOf(
    repository,
    held.length,
    (index) => stored(held[index], held[index].reads[0]),
  );
  return await surveyVersions(path, { ...list, isOneFile: true }, given, followed(paths));
}

/** The commits that the import is told to leave out are no evidence. */
function chosen(steps: Step[], { startAt, startAfter, skip = [] }: Decisions): Step[] {
  const start = startAt ?? startAfter;
  if (start === undefined && skip.length === 0) return steps;
  const first = start ? steps.findIndex(({ commit }) => commit.hash.startsWith(start)) : 0;
  return steps.slice(Math.max(first + (startAfter ? 1 : 0), 0))
    .filter(({ commit }) => !skip.some((hash) => commit.hash.startsWith(hash)));
}

function stored({ commit }: Step, { path, blob }: Step["reads"][number]): Stored {
  return { path, blob: blob!, label: `${commit.hash.slice(0, 7)} (${commit.at.slice(0, 10)})` };
}

function followed([, ...earlier]: string[]): Verdict {
  if (earlier.length === 0) return {};
  const evidence = `git finds it under ${earlier.join(", ")}`;
  return {
    decisions: { follow: true },
    findings: [{ topic: "renames", choice: "the file is followed", evidence }],
  };
}

function listOf(
  repository: Repository,
  length: number,
  at: (index: number) => Stored,
): VersionList {
  return {
    length,
    label: (index) => at(index).label,
    sizes: (indexes) => blobSizes(repository, indexes.map((index) => at(index).blob)),
    async load(indexes): Promise<(RawVersion | undefined)[]> {
      const wanted = indexes.map(at);
      await using stream = new BlobStream(repository, wanted.map(({ blob }) => blob));
      const versions: (RawVersion | undefined)[] = [];
      for (const { path } of wanted) {
        const bytes = await unlessBad(() => stream.next());
        versions.push(bytes && { name: path, bytes: bytes.slice() });
      }
      return versions;
    },
  };
}

/** Many files are either the scrapes of one thing, or each a thing with a history of its own. */
async function surveyFiles(
  repository: Repository,
  path: string,
  steps: Step[],
  given: Decisions,
): Promise<Survey> {
  const all = steps.flatMap((step) =>
    step.reads.filter(({ blob }) => blob).map((read) => stored(step, read))
  );
  const files = Map.groupBy(all, (version) => version.path);
  const series = seriesOf([...files.keys()]);
  const [main = []] = series.values();
  const areTimed = main.length >= 2 &&
    sum(series.values(), ({ length }) => length) * 2 >= files.size;
  if (given.versionPerFile ?? areTimed) {
    const names = main.length > 0 ? main : [...files.keys()];
    const scrapes = names.map((name) => ({ ...files.get(name)!.at(-1)!, label: name }));
    const list = listOf(repository, scrapes.length, (index) => scrapes[index]);
    return await surveyVersions(path, list, given, perFile(series, files.size));
  }
  if (given.versionPerFile === undefined && areWrittenOnce(files, steps.length)) {
    const list = listOf(
      repository,
      all.length,
      (index) => ({ ...all[index], label: all[index].path }),
    );
    const evidence = "each commit adds a file, which has many of the items of the one before";
    const survey = await surveyVersions(path, list, given, {
      decisions: { versionPerFile: true },
      findings: [{ topic: "version", choice: "each new file", evidence }],
    });
    if ((survey.carryOver ?? 0) > 0.3) return survey;
  }
  const busiest = best(files.values(), ({ length }) => length)!;
  const list = listOf(repository, busiest.length, (index) => busiest[index]);
  const ids = given.ids?.filter((id) => id !== FILE_COLUMN);
  const survey = await surveyVersions(path, list, { ...given, ids }, {
    findings: [{
      topic: "version",
      choice: "all the files at a commit",
      evidence: `judged by ${busiest[0].path}, the busiest of ${count(files.size, "file")}`,
    }],
  });
  const own = isOneItem(survey.decisions) ? [] : survey.decisions.ids;
  const decided = own && [FILE_COLUMN, ...own];
  const allIds = given.ids?.length ? given.ids : decided;
  return { ...survey, decisions: { ...survey.decisions, ids: allIds } };
}

function areWrittenOnce(files: Map<string, Stored[]>, commits: number): boolean {
  const once = sum(files.values(), ({ length }) => Number(length === 1));
  return files.size >= 3 && once >= files.size * 0.9 && commits >= files.size * 0.8;
}

function perFile(series: Map<string, string[]>, files: number): Verdict {
  const [[pattern, names] = ["", []], rival] = series;
  const span = names.length > 0 && [names[0], names.at(-1)!].map((name) => {
    return timeInName(name)!.slice(0, 10);
  }).join(" to ");
  const evidence = `${names.length} of ${count(files, "file")} are named by their time`;
  // One series that follows another is the same scraper under a new name.
  const overlaps = rival && rival[1].length > names.length / 4 &&
    timeInName(rival[1][0])! < timeInName(names.at(-1)!)! &&
    timeInName(names[0])! < timeInName(rival[1].at(-1)!)!;
  return {
    decisions: { versionPerFile: true },
    findings: [{
      topic: "version",
      choice: "each new file",
      evidence: span ? `${evidence}, ${span}` : evidence,
    }],
    doubts: !overlaps ? [] : [{
      problem: `The folder holds ${series.size} series of files side by side.`,
      remedy: `Give one of them as the file: ${shellWord(pattern)} or ${shellWord(rival[0])}.`,
      blocks: true,
    }],
  };
}
