// What a survey decides, a config file holds and a database remembers. Each has an explicit option.
import type { ReadOptions } from "../../formats/read/reader.ts";

/** Everything about a history that is data, and not code. */
export interface Decisions extends Omit<ReadOptions, "name" | "findPath" | "note"> {
  /** Other places where versions have held the records, after `path`; `.` is the file's top. */
  alsoAt?: readonly string[];
  /** The columns that identify an item; `a.b` reaches into a nested value. */
  ids?: readonly string[];
  /** A record's whole content is its identity. Noise and ignored columns do not count. */
  idFromContent?: boolean;
  /** Ids that differ only in letter case, outer spaces or leading zeros are one id. */
  looseIds?: boolean;
  /** A record that lacks an id is kept, with its content as its identity. */
  keepMissingIds?: boolean;
  /** Identical records count once. */
  mergeTwins?: boolean;
  /** Of two records with one id, keep the first. */
  ignoreDuplicateIds?: boolean;
  /** An id that leaves and comes back is a new item. */
  reappearAsNew?: boolean;
  /** Each new file in the folder is a version, at the time in its name. */
  versionPerFile?: boolean;
  /** Each date or time in this column of a growing file is a version. */
  versionBy?: string;
  /** Columns that make no version by themselves, but are stored with those that others make. */
  noise?: readonly string[];
  /** Columns to leave out. */
  ignore?: readonly string[];
  /** Columns to store in every version row, changed or not. */
  always?: readonly string[];
  /** Store every column in every version row. */
  fullVersions?: boolean;
  /** Old and new names of columns that were renamed. */
  renames?: readonly (readonly [string, string])[];
  /** Follow the file through renames. */
  follow?: boolean;
  /** Leave out the commits of merged branches. */
  firstParent?: boolean;
  /** Treat a version that cannot be read as a failed scrape, and go on. */
  skipErrors?: boolean;
  /** As `skipErrors`, and also for a version that loses most records, if they come straight back. */
  skipBadScrapes?: boolean;
  /** Columns of text whose values become numbers wherever that alters nothing. */
  numbers?: readonly string[];
}
