import type { SqlValue } from "../base/value.ts";
import { tooBigError } from "./error-page.ts";
import type { SiteSettings } from "./settings.ts";

export interface Results {
  rows: SqlValue[][];
  /** A limit was reached before the last row. */
  more: boolean;
}

/** What a cell costs besides its text. */
const CELL_BYTES = 8;

/** Take rows until there are `maxRows` of them, or until one more would pass `maxBytes`. */
export function takeRows(
  rows: Iterable<SqlValue[]>,
  settings: SiteSettings,
  maxRows: number,
  maxBytes: number = settings.sizeLimit,
): Results {
  const taken: SqlValue[][] = [];
  let bytes = 0;
  for (const row of rows) {
    if (taken.length >= maxRows) return { rows: taken, more: true };
    bytes += sizeOf(row);
    if (bytes > maxBytes && taken.length > 0) return { rows: taken, more: true };
    if (bytes > settings.sizeLimit) throw tooBigError(settings);
    taken.push(row);
  }
  return { rows: taken, more: false };
}

function sizeOf(row: SqlValue[]): number {
  let bytes = row.length * CELL_BYTES;
  for (const cell of row) {
    if (typeof cell === "string" || cell instanceof Uint8Array) bytes += cell.length;
  }
  return bytes;
}
