import { optionNames } from "../../base/option-names.ts";
import type { Note } from "../../base/errors.ts";
import { Repository } from "../../git/repository.ts";
import { type Decisions, withSafeguards } from "../settings/decisions.ts";
import { type RankedFile, rankPaths } from "./rank-files.ts";
import type { Survey } from "./survey.ts";
import { surveyPath } from "./survey-history.ts";

/** Where a history is, and what is already decided about it. */
export interface SurveyOptions {
  /** A folder, or whatever `git clone` takes. Default: the repository that the file is in. */
  repo?: string;
  /** Default: the checked-out one. */
  branch?: string;
  /** These stay as they are, and the survey decides the rest. */
  given?: Decisions;
  note?: Note;
}

/** A repository's data files, best first. Paths are from its top. */
export interface RepositorySurvey {
  /** The repository's folder, or its URL without secrets. */
  origin: string;
  /** The first file is clearly what the repository is for. */
  leads: boolean;
  /** The first few, each with the reason for its rank. */
  surveys: (Survey & { reason?: string })[];
  /** The rest, which were not read. */
  others: RankedFile[];
}

const MOST_SURVEYED = 5;

/**
 * Find out how a file's history should be imported; with no file, that of each of the repository's
 * main data files. The decisions are those of `auto`. Nothing is written.
 */
export async function surveyHistory(
  file?: string,
  options: SurveyOptions = {},
): Promise<RepositorySurvey> {
  const { given, ...where } = optionNames<SurveyOptions>()("repo branch given note")(options);
  const { repository, path } = await Repository.open(file ?? ".", where);
  const { files, leads } = file === undefined
    ? await rankPaths(repository)
    : { files: [], leads: true };
  const wanted = file === undefined ? files.slice(0, MOST_SURVEYED) : [{ path, reason: undefined }];
  const surveys = [];
  for (const { path, reason } of wanted) {
    const survey = await surveyPath(repository, path, given);
    surveys.push({ ...survey, reason, decisions: withSafeguards(survey.decisions) });
  }
  return { origin: repository.origin, leads, surveys, others: files.slice(MOST_SURVEYED) };
}
