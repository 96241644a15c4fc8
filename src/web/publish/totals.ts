// The measures that a published site charts, after each commit.
import type { Note } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import { findField, requireField } from "../../history/travel/fields.ts";
import type { HistoryLayout } from "../../history/travel/layout.ts";
import type { Profile } from "../../history/travel/profile.ts";
import { seriesOf } from "../../history/travel/series/series.ts";
import { addsUp } from "../history/facts.ts";
import { toNumber } from "../views/cells.ts";
import type { Total } from "../views/history/log-charts.ts";

const TITLES = { sum: "Total", avg: "Average", min: "Lowest", max: "Highest" };
export interface Measure {
  statistic: keyof typeof TITLES;
  column: string;
}

export function parseMeasure(layout: HistoryLayout, text: string): Measure {
  const [, statistic, column] =
    !findField(layout, text) && /^(sum|avg|min|max):(.+)$/s.exec(text) || [];
  return statistic ? { statistic, column } as Measure : { statistic: "sum", column: text };
}

export function usualMeasures({ measures, telling }: Profile): Measure[] {
  return measures.filter((name) => telling.includes(name) && addsUp(name))
    .slice(0, 1).map((column) => ({ statistic: "sum", column }));
}

/** Each has the name that `strata series` gives it, and its exact values. */
export function totalsOf(
  layout: HistoryLayout,
  measures: Measure[],
  note?: Note,
): (Total & { exact: SqlValue[] })[] {
  if (measures.length === 0) return [];
  const asked = Object.fromEntries(
    Array.from(
      Map.groupBy(measures, ({ statistic }) => statistic),
      ([statistic, some]) => [statistic, some.map(({ column }) => column)],
    ),
  );
  const series = seriesOf(layout, { every: "commit", ...asked, note });
  const rows = [...series.rows];
  return measures.map(({ statistic, column }) => {
    const { name } = requireField(layout, column);
    const place = series.columns.indexOf(`${statistic}_${name}`);
    const exact = rows.map((row) => row[place]);
    // The sum of no values is drawn as zero.
    const values = exact.map((value) => toNumber(value) ?? (statistic === "sum" ? 0 : null));
    return { name: series.columns[place], title: `${TITLES[statistic]} ${name}`, values, exact };
  });
}
