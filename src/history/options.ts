import type { Note } from "../base/errors.ts";
import type { ReadOptions } from "../formats/read/reader.ts";

/** How one version of a file becomes records. */
export interface DecodeOptions extends Omit<ReadOptions, "name" | "findPath"> {
  /** JavaScript, or a function, that turns the file's text into records. */
  convert?: string | ((content: string) => unknown);
  /** Modules for the `convert` code. */
  imports?: readonly string[];
  /** A shell command that reads the file and prints records. */
  exec?: string;
}

/** How records become items and versions. */
export interface RecordOptions extends DecodeOptions {
  /** The prefix of the tables' names. Default `item`. */
  namespace?: string;
  /** The columns that identify an item. With none, every record of every version is kept. */
  ids?: readonly string[];
  /** Columns to leave out. */
  ignore?: readonly string[];
  /** Columns to store in every version row, changed or not. */
  always?: readonly string[];
  /** Store every column in every version row. */
  fullVersions?: boolean;
  /** Of two records with one id, keep the first. */
  ignoreDuplicateIds?: boolean;
  /** An id that leaves and comes back is a new item. */
  reappearAsNew?: boolean;
  /** Replace what the namespace holds. */
  rebuild?: boolean;
  /** Put the database in WAL mode. */
  wal?: boolean;
  /** Keep each version's whole record in a table named `debug`. */
  debug?: boolean;
  note?: Note;
}

/** Which commits to read, beside how to record them. */
export interface ImportOptions extends RecordOptions {
  /** Default: the repository that the file is in. */
  repo?: string;
  /** Default: the checked-out one. */
  branch?: string;
  /** The first commit to read. */
  startAt?: string;
  /** Read only the commits after this one. */
  startAfter?: string;
  /** Commits to leave out. */
  skip?: readonly string[];
  /** Treat a version that cannot be read as a failed scrape, and go on. */
  skipErrors?: boolean;
  /** Leave out the commits of merged branches. */
  firstParent?: boolean;
  /** Follow the file through renames. */
  follow?: boolean;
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
  /** Commits left out by `skip`, `startAt` or `startAfter`. */
  passedOver: number;
  /** Versions that `skipErrors` went past, each as a message. */
  unreadable: string[];
  /** With no ids: the columns that would serve as one, best first. */
  idCandidates: string[];
  /** A column that alone caused most of the versions. */
  noisyColumn?: { name: string; versions: number };
}

export function emptySummary(): ImportSummary {
  const counts = { commits: 0, added: 0, returned: 0, changed: 0, removed: 0, versions: 0 };
  return { ...counts, blank: 0, duplicates: 0, passedOver: 0, unreadable: [], idCandidates: [] };
}

/** The same options, but a note that holds for many versions is given once. */
export function notingOnce<Options extends RecordOptions>(options: Options): Options {
  const given = new Set<string>();
  const note: Note = (message) => {
    if (!given.has(message)) options.note?.(message);
    given.add(message);
  };
  return { ...options, note };
}
