// Totals over time. The cost follows the changes and the rows given, never commits times items.
import { type Note, UsageError } from "../../../base/errors.ts";
import { jsonText } from "../../../base/json-text.ts";
import { optionNames } from "../../../base/option-names.ts";
import { type SqlValue, WholeFloat } from "../../../base/value.ts";
import { didYouMean, excerpt } from "../../../base/wording.ts";
import { uniqueNames } from "../../../formats/read/names.ts";
import { quoteName } from "../../../sqlite/quote.ts";
import { newestAt } from "../as-of.ts";
import { conditionSql } from "../condition.ts";
import { type Field, fieldSql, requireField } from "../fields.ts";
import { type HistoryLayout, requireIds, select } from "../layout.ts";
import { numberShare, numberSql } from "../numbers.ts";
import { pointWithId } from "../points.ts";
import { Sweep } from "../sweep.ts";
import { FLOWS, Groups } from "./groups.ts";
import { PERIODS } from "./periods.ts";
import { type Schedule, type Stop, type Stops, stopsOf } from "./stops.ts";
import { type Statistic, STATISTICS } from "./tallies.ts";

/** What to total. A column may also be a key inside one that holds JSON, as in `address.city`. */
export interface SeriesOptions extends Schedule {
  by?: readonly string[];
  sum?: readonly string[];
  avg?: readonly string[];
  min?: readonly string[];
  max?: readonly string[];
  /** SQL over an item's columns. Only items that meet it count. */
  where?: string;
  /** Also count the events of each period. Items that came back are among the added. */
  flows?: boolean;
  /** Is told of values that were left out for not being numbers. */
  note?: Note;
}

/** A table with a row for each period and group. */
export interface Series {
  /** `period`, the groups' columns, `count`, `sum_COLUMN` and so on, the flows, and `commit`. */
  columns: string[];
  /** Those of the columns that name a group, and those that hold totals. */
  by: string[];
  totals: string[];
  /** Each period's name, and its first second since 1970. */
  periods: { period: string; start: number }[];
  /** Worked out as they are read, and again each time. */
  rows: Iterable<SqlValue[]>;
  /** The same, with an array of rows for each period. */
  rowsByPeriod: Iterable<SqlValue[][]>;
}

interface Measure {
  statistic: Statistic;
  field: Field;
  isNumeric: boolean;
}

const checked = optionNames<SeriesOptions>()(
  "every from to timezone by sum avg min max where flows note",
);

export function seriesOf(layout: HistoryLayout, options: SeriesOptions): Series {
  const { every = "day", where, flows = false } = checked(options);
  if (!PERIODS.includes(every)) {
    throw new UsageError(`"${every}" is not a period.${didYouMean(every, PERIODS)}`);
  }
  if (flows) requireIds(layout);
  const by = fieldsOf(layout, options.by);
  const measures = STATISTICS.flatMap((statistic) =>
    fieldsOf(layout, options[statistic]).map((field) => measureOf(layout, statistic, field))
  );
  const expressions = [
    where === undefined ? "1" : conditionSql(layout, where, "--where"),
    ...by.map((field) => fieldSql(layout, field)),
    ...measures.map(({ field }) => fieldSql(layout, field)),
  ];
  const stops = stopsOf(layout, options);
  const totals = [
    "count",
    ...measures.map(({ statistic, field }) => `${statistic}_${field.name}`),
    ...flows ? FLOWS : [],
  ];
  const last = every === "commit" ? ["commit"] : [];
  // A column of the file that is called `count` gives way to ours.
  const keys = uniqueNames(["period", ...totals, ...last, ...by.map(({ name }) => name)])
    .slice(1 + totals.length + last.length);
  function* rowsByPeriod(): Generator<SqlValue[][]> {
    const groups = new Groups(by.length, measures.map(({ statistic }) => statistic), flows);
    const read = measureReader(layout, measures, 1 + by.length, options.note);
    const walk = layout.hasItems ? walkItems : walkRecords;
    for (const stop of walk({ ...layout, exact: true }, expressions, stops, groups, read)) {
      const rows = groups.close(stop.period);
      if (stop.hash !== undefined) rows.forEach((row) => row.push(stop.hash!));
      yield layout.exact ? rows : rows.map((row) => row.map(plainNumber));
    }
  }
  return {
    columns: ["period", ...keys, ...totals, ...last],
    by: keys,
    totals,
    periods: stops.list.map(({ period, start }) => ({ period, start })),
    rows: { [Symbol.iterator]: () => rowsByPeriod().flatMap((rows) => rows) },
    rowsByPeriod: { [Symbol.iterator]: rowsByPeriod },
  };
}

function plainNumber(value: SqlValue): SqlValue {
  return value instanceof WholeFloat ? value.value : value;
}

function fieldsOf(layout: HistoryLayout, names: readonly string[] = []): Field[] {
  const fields = names.map((name) => requireField(layout, name));
  return [...new Map(fields.map((field) => [field.name, field])).values()];
}

/** The least and the greatest of a column of text, such as dates, are text. */
function measureOf(layout: HistoryLayout, statistic: Statistic, field: Field): Measure {
  const share = numberShare(layout, field) ?? 1;
  if (statistic === "min" || statistic === "max") {
    return { statistic, field, isNumeric: share > 0.5 };
  }
  if (share > 0) return { statistic, field, isNumeric: true };
  throw new UsageError(`--${statistic} needs numbers, and "${field.name}" holds none.`);
}

/** Makes an item's values fit to be tallied, in place. */
type Read = (values: SqlValue[]) => SqlValue[];

/** Text is read as conditions read it. A blank is no value. */
function measureReader(
  layout: HistoryLayout,
  measures: Measure[],
  start: number,
  note?: Note,
): Read {
  const [sql, noted] = [`select ${numberSql("?")}`, new Set<string>()];
  return (values) => {
    for (const [i, { field, isNumeric }] of measures.entries()) {
      const value = values[start + i];
      if (typeof value !== "string" && !(value instanceof Uint8Array)) continue;
      const isBlank = typeof value === "string" && value.trim() === "";
      if (!isBlank && !isNumeric) continue;
      values[start + i] = isBlank ? null : layout.connection.value(sql, [value])!;
      if (isBlank || values[start + i] !== null || !values[0] || noted.has(field.name)) continue;
      noted.add(field.name);
      note?.(
        `values of "${field.name}" that are not numbers, such as ${
          excerpt(jsonText(value), 40)
        }, are left out`,
      );
    }
    return values;
  };
}

/** Gives each stop once the groups describe its commit. */
function* walkItems(
  layout: HistoryLayout,
  expressions: string[],
  { before, list }: Stops,
  groups: Groups,
  read: Read,
): Generator<Stop> {
  if (list.length === 0) return;
  const sweep = new Sweep(layout, expressions, pointWithId(layout, before));
  for (const { values } of sweep.present.values()) groups.add(read(values), 1);
  groups.close("");
  let next = 0;
  for (const move of sweep.moves(pointWithId(layout, list.at(-1)!.commit)!)) {
    while (list[next].commit < move.commit) yield list[next++];
    const { kind, before, after } = move;
    if (after) groups.add(read(after.values), 1);
    if (before) groups.add(before.values, -1);
    groups.countFlow((after ?? before)!.values, kind === "returned" ? "added" : kind);
  }
  yield* list.slice(next);
}

/** With no items to follow, each version's records are stored whole, and are counted afresh. */
function* walkRecords(
  layout: HistoryLayout,
  expressions: string[],
  { before, list }: Stops,
  groups: Groups,
  read: Read,
): Generator<Stop> {
  const sql = `select ${expressions.join(", ")} from ${quoteName(layout.namespace.name)} i
    where i._commit = ?`;
  let [records, at]: [SqlValue[][], number] = [[], 0];
  const moveTo = (commit: number): void => {
    if (commit === at) return;
    for (const values of records) groups.add(values, -1);
    records = Array.from(
      select(layout, sql, [newestAt(layout, pointWithId(layout, commit)!)]),
      read,
    );
    for (const values of records) groups.add(values, 1);
    at = commit;
  };
  moveTo(before);
  groups.close("");
  for (const stop of list) {
    moveTo(stop.commit);
    yield stop;
  }
}
