// From commits to versions: the file at each commit, each new file, or each date.
import { UsageError } from "../../base/errors.ts";
import type { Repository } from "../../git/repository.ts";
import type { Plan } from "../commits/plan.ts";
import type { ImportOptions } from "../options.ts";
import type { Records } from "../record/records.ts";
import type { VersionSettings } from "../settings/settle.ts";
import type { Note } from "../../base/errors.ts";
import { DateSplitter } from "./by-date.ts";
import { fileSteps, inTimeOrder, type Past } from "./per-file.ts";
import { replay } from "./replay.ts";
import type { Version } from "../version.ts";

export interface VersionContext extends Pick<ImportOptions, "onProgress"> {
  repository: Repository;
  past: Past;
  note: Note;
  /** A reader of whole files, with no ids. */
  plainRecords(): Records;
}

export function versionsOf(
  { kind, steps, startsWhole, bookmark }: Plan,
  { versionPerFile, versionBy }: VersionSettings,
  { repository, past, note, onProgress, plainRecords }: VersionContext,
): AsyncIterable<Version> {
  const isFile = kind === "file";
  if (versionPerFile) {
    if (isFile) throw new UsageError("--version-per-file needs a folder or a glob as FILE.");
    const versions = replay(repository, fileSteps(steps, past, bookmark, note), { onProgress });
    return past.last && bookmark.hasTimedNames ? inTimeOrder(versions, past.last) : versions;
  }
  if (versionBy !== undefined) {
    if (!isFile) throw new UsageError("--version-by works on a single file.");
    const done = steps.findIndex(({ commit }) => commit.hash === bookmark.dated?.commit);
    // The last commit that is stored is read again, to tell which rows are new after it.
    const commits = replay(repository, steps.slice(Math.max(done, 0)), { onProgress });
    return new DateSplitter(versionBy, plainRecords(), past, bookmark).split(commits);
  }
  const options = { startsWhole: startsWhole && !isFile, marksBlob: isFile, onProgress };
  return replay(repository, steps, options);
}
