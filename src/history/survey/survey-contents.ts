import type { Decisions } from "../settings/decisions.ts";
import { surveyVersions } from "./decide.ts";
import type { Survey } from "./survey.ts";
import type { RawVersion } from "./version-list.ts";

/** Survey versions that are not in git, oldest first. The `given` decisions stay as they are. */
export function surveyContents(
  versions: readonly RawVersion[],
  given: Decisions = {},
): Promise<Survey> {
  return surveyVersions(versions.at(-1)?.name ?? "-", {
    length: versions.length,
    load: (indexes) => Promise.resolve(indexes.map((index) => versions[index])),
    label: (index) => versions[index].name ?? `version ${index + 1}`,
  }, given);
}
