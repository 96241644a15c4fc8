// The names of a namespace's tables and columns.
import { quoteName } from "../sqlite/quote.ts";

export const DEFAULT_NAMESPACE = "item";

/** With a folder or a glob, the column that holds each record's path. */
export const FILE_COLUMN = "_file";

/**
 * The digits in a stay's length, null while it lasts. A stay with n digits that covers a commit
 * began less than 10^n commits before it, so an index on this finds all such stays without a scan.
 */
export const STAY_DIGITS = `length("_to_commit" - "_from_commit")`;

const SUFFIXES = {
  item: "",
  version: "_version",
  changed: "_changed",
  presence: "_presence",
  detail: "_version_detail",
  current: "_current",
  timeline: "_timeline",
  lifespan: "_lifespan",
};

export type NamespaceTables = Record<keyof typeof SUFFIXES, string>;

export function namespaceTables(
  namespace: string,
  format: (name: string) => string = String,
): NamespaceTables {
  const entries = Object.entries(SUFFIXES).map(([key, end]) => [key, format(namespace + end)]);
  return Object.fromEntries(entries);
}

export function quotedTables(namespace: string): NamespaceTables {
  return namespaceTables(namespace, quoteName);
}

// SQLite ignores case in names, so `_ID` would collide too. `ROWID` collides with no column.
const OURS =
  /^_(id|item|item_id|item_full_hash|version|commit|commit_at|commit_hash|changed_columns)_*$/i;
const ROWID = /^rowid_*$/;

function isReserved(name: string): boolean {
  return OURS.test(name) || ROWID.test(name);
}

/** The column that stores a record's key. */
export function columnName(key: string): string {
  return isReserved(key) ? key + "_" : key;
}

/** The reverse of {@link columnName}. */
export function keyName(column: string): string {
  return isReserved(column) ? column.replace(/_$/, "") : column;
}

/** Whether a table's column holds the file's data, and not our bookkeeping. */
export function isDataColumn(column: string): boolean {
  return !isReserved(column) || column.endsWith("_");
}

/** Names that fold to the same text are one column. */
export function fold(name: string): string {
  return name.toLowerCase();
}
