import type { SqlValue } from "../base/value.ts";
import type { Statement } from "../sqlite/statement.ts";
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
    for (const cell of row) bytes += sizeOf(cell);
    if (bytes > maxBytes && taken.length > 0) return { rows: taken, more: true };
    if (bytes > settings.sizeLimit) throw tooBigError(settings);
    taken.push(row);
  }
  return { rows: taken, more: false };
}

/** A visitor's SQL can make a row of any size, so each is measured while it is read. */
export function* measuredRows(statement: Statement, settings: SiteSettings): Generator<SqlValue[]> {
  const width = statement.columnNames.length;
  while (statement.step()) {
    const row: SqlValue[] = [];
    for (let bytes = 0; row.length < width;) {
      row.push(statement.cell(row.length));
      bytes += sizeOf(row.at(-1)!);
      if (bytes > settings.sizeLimit) throw tooBigError(settings);
    }
    yield row;
  }
}

function sizeOf(cell: SqlValue): number {
  return CELL_BYTES + (typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 0);
}
