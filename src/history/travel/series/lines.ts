// A series as lines to draw.
import type { SqlValue } from "../../../base/value.ts";
import { FLOWS } from "./groups.ts";
import type { Series } from "./series.ts";
import { valueKey } from "./tallies.ts";

export interface Line {
  name: string;
  /** One for each period. */
  values: (number | null)[];
}

/** One of a series' totals. */
export interface Figure {
  total: string;
  /** One for each of the groups that reach highest. */
  lines: Line[];
  /** The number of groups that have no line. */
  leftOut: number;
}

/** More cannot be told apart. */
const MOST_LINES = 8;

/** A figure for each total. The count has one only if no other total was asked for. */
export function figuresOf(series: Series): Figure[] {
  const { columns, by, periods } = series;
  const hasMeasure = series.totals.some((total) => /^(sum|avg|min|max)_/.test(total));
  const totals = series.totals.filter((total) => total !== "count" || !hasMeasure);
  const groups = new Map<string, { name: string; places: number[]; rows: SqlValue[][] }>();
  let place = 0;
  for (const rows of series.rowsByPeriod) {
    for (const row of rows) {
      const key = row.slice(1, 1 + by.length);
      const id = JSON.stringify(key.map(valueKey));
      if (!groups.has(id)) groups.set(id, { name: groupName(key), places: [], rows: [] });
      groups.get(id)!.places.push(place);
      groups.get(id)!.rows.push(row);
    }
    place++;
  }
  return totals.map((total) => {
    const valueOf = (row: SqlValue[], at = columns.indexOf(total)): number | null =>
      row[at] === null || typeof row[at] === "string" ? null : Number(row[at]);
    // A group with no row has no items: their sum is zero, but they have no average.
    const isZero = total === "count" || total.startsWith("sum_") || FLOWS.some((f) => f === total);
    const lines = Array.from(groups.values(), (group) => ({
      ...group,
      peak: group.rows.reduce(
        (peak: number, row) => Math.max(peak, Math.abs(valueOf(row) ?? 0)),
        0,
      ),
    })).sort((a, b) => b.peak - a.peak).slice(0, MOST_LINES).map(({ name, places, rows }) => {
      const values = periods.map((): number | null => isZero ? 0 : null);
      rows.forEach((row, i) => values[places[i]] = valueOf(row));
      return { name: name || total, values };
    });
    return { total, lines, leftOut: groups.size - lines.length };
  });
}

function groupName(key: SqlValue[]): string {
  return key.map((value) => `${value ?? ""}` || "(none)").join(", ");
}

/** `sum_acres by county (the highest 8 of 58)` */
export function figureTitle({ by }: Series, { total, lines, leftOut }: Figure): string {
  return total + (by.length > 0 ? ` by ${by.join(", ")}` : "") +
    (leftOut > 0 ? ` (the highest ${lines.length} of ${lines.length + leftOut})` : "");
}
