// The library's ways to write a history, which refuse an option that they do not know. Commands
// call the functions beneath, since their own flags travel in the same object.
import { optionNames } from "../base/option-names.ts";
import { READ_OPTIONS } from "../formats/read/reader.ts";
import * as importing from "./import/import-history.ts";
import type { ImportOptions } from "./options.ts";
import * as snapshots from "./snapshot.ts";

const RECORD_OPTIONS = [
  ...READ_OPTIONS,
  "namespace auto onSurvey rebuild wal debug alsoAt convert imports exec language usualLanguage",
  "ids idFromContent looseIds keepMissingIds mergeTwins ignoreDuplicateIds reappearAsNew noise",
  "ignore renames findRenames numbers always fullVersions skipBadScrapes",
  // A snapshot takes these too, so that one object can serve both.
  "repo branch startAt startAfter skip skipErrors follow firstParent versionPerFile versionBy",
  "accept onProgress",
] as const;

/**
 * Import the git history of a file, a folder or a glob, or the commits that are new since the last
 * run. A commit is stored whole or not at all.
 */
export const importHistory: typeof importing.importHistory = async (database, file, options) =>
  await importing.importHistory(
    database,
    file,
    optionNames<ImportOptions>()(...RECORD_OPTIONS)(options),
  );

/** Record a file's content as the next version of a history, by the rules of `importHistory`. */
export const recordSnapshot: typeof snapshots.recordSnapshot = async (database, content, options) =>
  await snapshots.recordSnapshot(
    database,
    content,
    optionNames<snapshots.SnapshotOptions>()(...RECORD_OPTIONS, "at")(options),
  );
