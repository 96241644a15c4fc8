// --auto: has the survey decide what the user has not, and refuses to import nonsense.
import { StrataError } from "../../base/errors.ts";
import { shellWord } from "../../base/wording.ts";
import type { Source } from "../commits/plan.ts";
import type { RecordOptions } from "../options.ts";
import { rankPaths } from "./rank-files.ts";
import type { Survey } from "./survey.ts";
import { surveyContents } from "./survey-contents.ts";
import { surveyPath } from "./survey-history.ts";
import type { Content } from "../version.ts";
import { type Decisions, decisionsIn, withSafeguards } from "../settings/decisions.ts";

const MOST_CANDIDATES = 10;

/** @param isChosen false if the file is still to be found */
export async function surveyFor(
  { repository, path }: Source,
  isChosen: boolean,
  options: RecordOptions,
): Promise<{ source: Source; decisions: Decisions }> {
  const given = givenIn(options);
  const source = { repository, path: isChosen ? path : await leadingPath(repository) };
  return { source, decisions: accepted(await surveyPath(repository, source.path, given), options) };
}

/** For versions that are not in git, oldest first. */
export async function surveyFiles(files: Content[], options: RecordOptions): Promise<Decisions> {
  return accepted(await surveyContents(files, givenIn(options)), options);
}

function givenIn(options: RecordOptions): Decisions {
  if ((options.convert ?? options.exec) === undefined) return decisionsIn(options);
  throw new StrataError(
    "--auto cannot see what --convert or --exec make of the file. Leave one or the other out.",
  );
}

async function leadingPath(repository: Source["repository"]): Promise<string> {
  const { files, leads } = await rankPaths(repository);
  if (leads) return files[0].path;
  if (files.length === 0) throw new StrataError("The repository has no data file. Name FILE.");
  const candidates = files.slice(0, MOST_CANDIDATES)
    .map(({ path, reason }) => `\n  ${shellWord(path)}  (${reason})`);
  throw new StrataError(`No file clearly leads. Give one of these as FILE:${candidates.join("")}`);
}

function accepted(survey: Survey, options: RecordOptions): Decisions {
  options.onSurvey?.(survey);
  if (survey.fit) return withSafeguards(survey.decisions);
  const doubts = survey.doubts.filter(({ blocks }) => blocks)
    .map(({ problem, remedy }) => `\n${problem} ${remedy}`);
  throw new StrataError(`Nothing was imported from ${survey.file || "."}.${doubts.join("")}`);
}
