// Tells the titles, the header and the body of a sheet or an HTML table apart.
import type { Value } from "../../../base/value.ts";

/** A row that holds something. */
export interface GridRow {
  /** Counted from 1, blank rows included. */
  number: number;
  /** Each column's value; a merged cell's is in all that it covers. Blank ones are missing. */
  cells: (Value | undefined)[];
  /** How many cells with a value begin in this row. */
  own: number;
  /** A cell covers several columns. */
  hasWideCell: boolean;
  /** The last row that a cell which begins here covers. */
  reach: number;
  /** Set where the markup says whether the row is a header. */
  isHeader?: boolean;
}

/** The rows from `start` up to `end` are the header. */
export interface Header {
  start: number;
  end: number;
}

/** The most cells that a quarter of the rows have: notes beside the table do not count. */
export function usualWidth(rows: GridRow[]): number {
  const widths = rows.map(coverage).sort((a, b) => b - a);
  return widths[Math.min(Math.max(1, Math.floor(rows.length / 4)), rows.length - 1)] ?? 0;
}

export function findHeader(rows: GridRow[], skipsTitles: boolean): Header {
  const width = usualWidth(rows);
  const marked = rows.findIndex((row) => !row.isHeader && !isBanner(row));
  const above = marked < 0 ? rows : rows.slice(0, marked);
  const end = above.findLastIndex((row) => row.isHeader && !isBanner(row)) + 1;
  if (end > 0) return { start: skipsTitles ? rows.findIndex((row) => !isBanner(row)) : 0, end };
  const start = skipsTitles && width > 1 ? firstOfTable(rows, width) : 0;
  return withGroups(rows, start, skipsTitles);
}

/** One cell across several columns. */
export function isBanner(row: GridRow): boolean {
  return row.own === 1 && row.hasWideCell && new Set(row.cells.filter(isFilled)).size === 1;
}

function firstOfTable(rows: GridRow[], width: number): number {
  // A link or a note beside the table makes no header of a title.
  const isBusy = (column: number): boolean =>
    rows.filter(({ cells }) => isFilled(cells[column])).length > Math.min(1, rows.length - 3);
  const index = rows.findIndex((row, i) => {
    if (row.own === 2 && !row.cells.some((cell, j) => j > 0 && isFilled(cell) && isBusy(j))) {
      return false;
    }
    const next = rows[i + 1];
    // The corner above a column of labels is often blank.
    if (width === 2 && row.own === 1 && row.cells.length > 1 && next?.number === row.number + 1) {
      return next.cells.length === row.cells.length && next.own === 2 && !isNames(next) &&
        !isBanner(row);
    }
    if (coverage(row) * 2 <= width || coverage(row) < 2) return false;
    // As in "Updated: | 3 May", above a fuller row of names.
    return row.own > 2 || coverage(row) >= width ||
      !rows.slice(i + 1, i + 6).some((below, j) =>
        coverage(below) >= width && isNames(below) && (below.number > row.number + j + 1 ||
          /:\s*$/.test(`${row.cells.find(isFilled)}`) || !isNames(row))
      );
  });
  if (index < 1) return 0;
  // To take a row of data for the header would lose it, so a narrow header is better.
  const before = rows[index - 1];
  const isNarrowHeader = before.own > 1 && isNames(before) &&
    before.number + 1 === rows[index].number;
  return isNarrowHeader && !isNames(rows[index]) ? index - 1 : index;
}

/** A header goes on below cells that are merged, and above names that repeat. */
function withGroups(rows: GridRow[], start: number, mayRise: boolean): Header {
  let end = Math.min(start + 1, rows.length);
  for (let reach = 0; end < rows.length; end++) {
    const [last, next] = [rows[end - 1], rows[end]];
    reach = Math.max(reach, last.reach);
    const repeats = (row: GridRow): boolean => new Set(row.cells.filter(isFilled)).size < row.own;
    const isSplit = next.number === last.number + 1 && isNames(next) && next.own > 1 &&
      (last.hasWideCell && (next.own > last.own || coverage(next) < coverage(last)) ||
        repeats(next) && coverage(last) < coverage(next) && !isNames(rows[end + 1] ?? next));
    if (next.number > reach && !isSplit) break;
  }
  const [above, first] = [rows[start - 1], rows[start]];
  const names = namesOf(rows.slice(start, end)).filter(Boolean);
  const isGrouped = mayRise && above?.number + 1 === first?.number && above.own > 1 &&
    (above.reach > above.number || new Set(names).size < names.length);
  return { start: isGrouped ? start - 1 : start, end };
}

/** Each column's names from top to bottom, as one. Empty for a column that has none. */
export function namesOf(header: GridRow[]): string[] {
  const width = Math.max(0, ...header.map(({ cells }) => cells.length));
  const parts = Array.from({ length: width }, () => new Set<string>());
  const isMerged = header.some((row) => row.hasWideCell || row.reach > row.number);
  header.forEach(({ cells }, level) => {
    let group: Value | undefined;
    for (let i = 0; i < width; i++) {
      // Where nothing is merged, a group's name stands above its first column only.
      group = cells[i] ?? (!isMerged && level < header.length - 1 ? group : undefined);
      if (group !== undefined) parts[i].add(`${group}`.replace(/\s+/g, " ").trim());
    }
  });
  return parts.map((names) => [...names].join(" "));
}

/** Years and dates head columns too. */
export function isNames({ cells }: GridRow): boolean {
  return cells.every((cell) =>
    typeof cell === "string" && !/^[-+]?[\d.,]+%?$/.test(cell) || cell === undefined ||
    /^(1[89]|2[01])\d\d$/.test(`${cell}`)
  );
}

function coverage(row: GridRow): number {
  return isBanner(row) ? 1 : row.cells.filter(isFilled).length;
}

function isFilled(cell: Value | undefined): boolean {
  return cell !== undefined;
}
