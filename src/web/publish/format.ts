// The data files of a published history. Publishing writes them, and the browser reads them.
//
//   manifest.json    what there is, with a version of each file for its URL
//   log/N.json       the commits, LOG_ROWS to a file
//   events/N.json    all events in order. Only the last file is still growing
//   states/N.json    the items present before events/N.json, for some N
//   lives/N.json     the events of the items from N on, but for those of the last events file
//   items/N.json     the last values of every item that there ever was, CATALOG_ROWS to a file
//
// So new commits change the last files of log/ and events/, and the files of items/ that they touch.
import { type SqlValue, WholeFloat } from "../../base/value.ts";
import type { HistoryFacts } from "../views/history/shown-history.ts";

export const LOG_ROWS = 2048;
export const CATALOG_ROWS = 4096;

/** What JSON cannot hold is text with a tag: an integer, a float or a blob. */
export type Cell = null | number | string | ["i" | "f" | "b", string];

export const EVENTS = ["added", "changed", "removed", "returned"] as const;

/**
 * A commit's place in the log, an item, and a place in EVENTS. An item that arrives has its cells,
 * without the nulls at their end; a change has pairs of a column's place and its new cell.
 */
export type Entry = [commit: number, item: number, event: number, ...cells: Cell[]];

export type LogRow = [
  hash: string,
  seconds: number,
  present: number,
  added: number,
  changed: number,
  removed: number,
];

export type CatalogRow = [
  item: number,
  firstSeen: number,
  removedAt: number | null,
  versions: number,
  ...cells: Cell[],
];

/** A file that is too large holds this, and its bytes are in `N.1.txt`, `N.2.txt` and so on. */
export interface Pieces {
  pieces: number;
}

/** The first commit, item or events file that a file is about, and a hash of its content. */
export type Shard = [start: number, version: string];

export interface Manifest {
  facts: HistoryFacts;
  /** From each of these commits on, the places of the columns that the file had. */
  layouts: [commit: number, columns: number[]][];
  log: Shard[];
  events: Shard[];
  states: Shard[];
  lives: Shard[];
  items: Shard[];
  /** The places of the columns that items/ has. */
  catalogColumns: number[];
  itemsEver: number;
  present: number;
  backdrop?: string;
}

export function toCell(value: SqlValue): Cell {
  if (value === null || typeof value === "string") return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : ["f", `${value}`];
  if (typeof value === "bigint") return ["i", `${value}`];
  return value instanceof WholeFloat ? ["f", `${value}`] : ["b", value.toBase64()];
}

export function fromCell(cell: Cell | undefined): SqlValue {
  if (!Array.isArray(cell)) return cell ?? null;
  const [tag, text] = cell;
  if (tag === "i") return BigInt(text);
  if (tag === "b") return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return text.endsWith("Infinity") ? Number(text) : new WholeFloat(Number(text));
}
