// A result with a column of times and columns of numbers is also a line chart.
import type { SqlValue } from "../../base/value.ts";
import { briefText, isNumber } from "../views/cells.ts";
import type { Chart } from "../views/chart/chart.ts";
import type { Series } from "../views/chart/spec.ts";
import { parseInstant } from "../views/chart/time.ts";

const MOST_SERIES = 8;
/** Series whose sizes differ by more than this get a chart each. */
const MOST_SHARED_RATIO = 25;
/** Numbers that name things and do not measure them. */
const IDENTIFIER = /^_|(^|_)id$|^rowid$/i;

interface Column {
  name: string;
  values: SqlValue[];
}

export function resultCharts(names: string[], rows: SqlValue[][]): Chart[] {
  const clock = names.findIndex((name, i) =>
    holds(rows.map((row) => row[i]), (value) => instant(name, value) !== undefined)
  );
  if (clock === -1) return [];
  const timeOf = (row: SqlValue[]): number => instant(names[clock], row[clock])!;
  const sorted = rows.filter((row) => row[clock] !== null).sort((a, b) => timeOf(a) - timeOf(b));
  const columns = names.map((name, i) => ({ name, values: sorted.map((row) => row[i]) }));
  const [{ name: clockName, values: labels }] = columns.splice(clock, 1);
  const measures = columns
    .filter(({ name, values }) => !IDENTIFIER.test(name) && holds(values, isNumber))
    .slice(0, MOST_SERIES);
  const times = sorted.map(timeOf);
  if (times[0] === times.at(-1)) return [];

  const base = { style: "line", times, labels: labels.map((label) => briefText(label)) } as const;
  const groups = new Set(times).size < times.length ? columns.find(isGrouping) : undefined;
  if (groups) return measures.map((measure) => byGroup(base, measure, groups));
  const series = measures.map(({ name, values }) => ({ name, values: values.map(toNumber) }));
  return (haveLikeSizes(series) ? [series] : series.map((one) => [one])).map((series) => ({
    ...base,
    title: `${series.map(({ name }) => name).join(", ")} by ${clockName}`,
    series,
  }));
}

function holds(values: SqlValue[], test: (value: SqlValue) => boolean): boolean {
  const known = values.filter((value) => value !== null);
  return known.length > 0 && known.every(test);
}

function instant(column: string, value: SqlValue): number | undefined {
  const isYear = /year$/i.test(column) && /^\d{4}$/.test(`${value}`);
  return isYear
    ? parseInstant(`${value}-01`)
    : typeof value === "string"
    ? parseInstant(value)
    : undefined;
}

function toNumber(value: SqlValue): number | null {
  return value === null ? null : Number(value);
}

function isGrouping({ values }: Column): boolean {
  const { size } = new Set(values);
  return size > 1 && size <= MOST_SERIES && holds(values, (value) => typeof value === "string");
}

/** Rows such as (day, city, total) make a line for each city. */
function byGroup(
  rows: Pick<Chart, "style" | "times"> & { labels: string[] },
  measure: Column,
  groups: Column,
): Chart {
  const times = [...new Set(rows.times)];
  const places = new Map(times.map((time, i) => [time, i]));
  const labels: string[] = [];
  const series = new Map<SqlValue, Series>();
  groups.values.forEach((group, row) => {
    const place = places.get(rows.times[row])!;
    labels[place] = rows.labels[row];
    if (!series.has(group)) {
      series.set(group, {
        name: briefText(group),
        values: times.map(() => null),
      });
    }
    series.get(group)!.values[place] = toNumber(measure.values[row]);
  });
  const title = `${measure.name} for each ${groups.name}`;
  return { ...rows, title, times, labels, series: [...series.values()] };
}

function haveLikeSizes(series: Series[]): boolean {
  const sizes = series.map(({ values }) =>
    values.reduce<number>((most, value) => Math.max(most, Math.abs(value ?? 0)), 0)
  );
  return sizes.length > 0 && Math.max(...sizes) <= MOST_SHARED_RATIO * Math.min(...sizes);
}
