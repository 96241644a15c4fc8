// Finds a file to which each scrape only adds its rows, under the scrape's date.
import { count } from "../../base/wording.ts";
import { fold } from "../names.ts";
import { timeOfValue } from "../versions/file-time.ts";
import type { Sampled } from "./sample.ts";
import { share, sum, type Verdict } from "./survey.ts";
import { type Field, neighbours, type Row, successive, type Table } from "./table.ts";

const NEARLY_ALL = 0.9;
const MOST_DATES = 120;

export function decideGrowth(table: Table): Verdict {
  const pairs = neighbours(table.versions).filter(([before]) => before.rows.length > 0);
  const growths = pairs.flatMap(([before, after]) => {
    const old = new Set(before.rows);
    const added = after.rows.filter((row) => !old.has(row));
    const keptAll = after.rows.length - added.length === old.size;
    return keptAll && added.length > 0 ? [{ old: before.rows, added }] : [];
  });
  if (growths.length < Math.max(pairs.length * NEARLY_ALL, 2)) return {};
  const newest = table.versions.at(-1)!.rows;
  const column = table.fields.find((field) => {
    if (field.kind !== "time" || field.filled < 1) return false;
    if (newest.slice(-20).some((row) => !timeOfValue(table.values[row[field.at]]))) return false;
    const fresh = growths.filter(({ old, added }) => {
      const dates = new Set(added.map((row) => row[field.at]));
      return dates.size * 2 <= added.length && !old.some((row) => dates.has(row[field.at]));
    });
    return fresh.length >= growths.length * 0.8 && itemsRecur(table, newest, field);
  });
  if (!column) return {};
  const dates = new Set(newest.map((row) => row[column.at])).size;
  const evidence = `${growths.length} of ${count(pairs.length, "commit")} only add rows; ` +
    `the file has ${count(dates, "date")}`;
  return {
    decisions: { versionBy: column.name },
    findings: [{ topic: "version", choice: `each ${column.name} in the file`, evidence }],
  };
}

/** A log of events grows by date too, but its rows are not the same things over again. */
function itemsRecur(table: Table, rows: Row[], date: Field): boolean {
  const groups = [...Map.groupBy(rows, (row) => row[date.at]).values()].slice(-MOST_DATES);
  const recurs = ({ at }: Field): number => {
    const sets = groups.map((group) => new Set(group.map((row) => row[at])));
    const steps = successive(sets);
    return share(sum(steps, ([a, b]) => a.intersection(b).size), sum(steps, ([, b]) => b.size));
  };
  const labels = table.fields.filter((field) => field.kind !== "decimal" && recurs(field) > 0.6);
  const named = groups.map((group) =>
    new Set(group.map((row) => labels.map(({ at }) => row[at]).join()))
  );
  const repeats = sum(successive(named), ([a, b]) => a.intersection(b).size);
  const hasOwnIds = table.fields.some(({ kind, at, isPosition }) =>
    (kind === "code" || kind === "link") && !isPosition &&
    new Set(rows.map((row) => row[at])).size === rows.length
  );
  return !hasOwnIds && labels.length > 0 && repeats > 0 &&
    sum(named, (names) => names.size) >= sum(groups, (group) => group.length) * NEARLY_ALL;
}

/** The newest dates of a growing file, each as a version without that column. */
export function splitByDate({ records }: Sampled, column: string): Sampled[] {
  const dated = records.map(({ keys, values }) => {
    const at = keys.findIndex((key) => fold(key) === fold(column));
    return {
      date: `${values[at]}`,
      record: { keys, values: at < 0 ? values : values.with(at, null) },
    };
  });
  return [...Map.groupBy(dated, ({ date }) => date)].slice(-MOST_DATES)
    .map(([label, group], index) => ({ index, label, records: group.map(({ record }) => record) }));
}
