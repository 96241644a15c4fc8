import { type Note, StrataError } from "../base/errors.ts";
import type { LanguageChoice } from "../scripting/language.ts";
import type {
  Decisions,
  ItemDecisions,
  ReadingDecisions,
  RowDecisions,
  VersionDecisions,
} from "./settings/decisions.ts";
import type { Survey } from "./survey/survey.ts";

/** What is stored cannot be carried on, and `rebuild` is the remedy. */
export class OutdatedError extends StrataError {
  constructor(readonly reason: string, message: string) {
    super(message);
  }
}

/** Users' code. It is never stored in a database. */
export interface Code extends LanguageChoice {
  /** JavaScript or Python, or a function, that turns the file's text into records. */
  convert?: string | ((content: string) => unknown);
  /** Modules for the `convert` code. */
  imports?: readonly string[];
  /** A shell command that reads the file and prints records. */
  exec?: string;
}

/** How one version of a file becomes records. */
export interface DecodeOptions extends ReadingDecisions, Code {
  note?: Note;
}

/** How records become items and versions. With no ids, every record of every version is kept. */
export interface RecordOptions
  extends DecodeOptions, ItemDecisions, RowDecisions, Pick<VersionDecisions, "skipBadScrapes"> {
  /** The prefix of the tables' names. Default `item`. */
  namespace?: string;
  /** Survey the data for whatever is neither given nor stored. */
  auto?: boolean;
  /** Is shown the survey before the import starts. */
  onSurvey?(survey: Survey): void;
  /** Replace what the namespace holds. */
  rebuild?: boolean;
  /** Put the database in WAL mode. */
  wal?: boolean;
  /** Keep each version's whole record in a table named `debug`. */
  debug?: boolean;
}

/** Which commits to read, beside how to record them. */
export interface ImportOptions extends RecordOptions, Decisions {
  onProgress?(done: number, total: number): void;
}

/** What one run did. */
export interface ImportSummary {
  commits: number;
  /** New items; with no ids, the records stored. */
  added: number;
  /** Items that had left and came back. */
  returned: number;
  changed: number;
  removed: number;
  /** Version rows written. */
  versions: number;
  /** Versions that were empty, and so changed nothing. */
  blank: number;
  /** Records that `ignoreDuplicateIds` dropped, over all versions. */
  duplicates: number;
  /** Records that `mergeTwins` counted once, over all versions. */
  twins: number;
  /** Items that `keepMissingIds` kept. */
  unidentified: number;
  /** Commits left out by `skip`, `startAt` or `startAfter`. */
  passedOver: number;
  /** Versions that `skipErrors` or `skipBadScrapes` went past, each as a message. */
  unreadable: string[];
  /** How many of those could be read, but had lost most records. */
  dips: number;
  /** How many of those are the newest versions. */
  unreadableAtEnd: number;
  /** The newest version looks like a bad scrape, and is not stored until a later one tells. */
  waiting?: { hash: string; reason: string };
  /** False if the versions are files or dates. */
  isByCommit?: boolean;
  /** False if records are only stored, and not followed from version to version. */
  hasItems: boolean;
  /** With no ids: the columns that would serve as one, best first. */
  idCandidates: string[];
  /** A column that only tells the time of the scrape, and alone caused most of the versions. */
  noisyColumn?: { name: string; versions: number };
}

export function emptySummary(hasItems = true): ImportSummary {
  const events = { commits: 0, added: 0, returned: 0, changed: 0, removed: 0, versions: 0 };
  const records = { duplicates: 0, twins: 0, unidentified: 0, hasItems, idCandidates: [] };
  const skipped = { blank: 0, passedOver: 0, unreadable: [], dips: 0, unreadableAtEnd: 0 };
  return { ...events, ...records, ...skipped };
}
