// What a history's columns are good for, judged from a sample of its items.
import type { SqlValue } from "../../base/value.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { toCell } from "../cells.ts";
import { quotedTables } from "../names.ts";
import { findField, idFields, nestedValue, requireField } from "./fields.ts";
import { chooseLabels } from "./labels.ts";
import { type HistoryLayout, select } from "./layout.ts";
import { type Kind, type Traits, traitsOf } from "./traits.ts";
import type { EpochUnit } from "./words/values.ts";

/** Each list has its best first. A name may be a key inside a column's JSON, as in `address.city`. */
export interface Profile {
  ids: string[];
  /** An item is called by the first of these that it has a value for, or else by its id. */
  labels: string[];
  /** The few columns that say most about an item, after its label and id. */
  telling: string[];
  /** Numbers that are worth adding up or drawing. */
  measures: string[];
  /** Columns that sort the items into groups. */
  groups: string[];
  /** The columns that hold a time as a number. */
  times: Map<string, EpochUnit>;
  /** Columns, and keys inside them, whose changes mean nothing. */
  noise: string[];
}

/** The sample is the oldest items and the newest, this many of each. */
const SAMPLE = 200;
const MOST_CELLS = 30_000;
const MOST_TELLING = 6;
/** The telling columns are a mix: first up to this many of each kind, and then the best of the rest. */
const MIX: [Kind, number][] = [["measure", 2], ["words", 3], ["time", 1]];
const KIND_WEIGHTS: Record<Kind, number> = {
  measure: 1,
  words: 1,
  time: 0.5,
  flag: 0.2,
  code: 0.15,
  coordinate: 0.1,
  prose: 0.1,
};
const TELLING_NAME =
  / (status|cause|type|category|sector|county|counties|city|state|party|severity|start|started|total|price|customers) /;

/** @param label the column that the user chose to call items by */
export function loadProfile(layout: HistoryLayout, label?: string): Profile {
  const ids = idFields(layout).map(({ name }) => name);
  const noise = (layout.settings.identity.noise ?? [])
    .flatMap((name) => findField(layout, name)?.name ?? []);
  const span = layout.connection.column<number>(
    `select min(seconds) from _strata_commits where namespace = ?1
     union all select max(seconds) from _strata_commits where namespace = ?1`,
    [layout.namespace.id],
  );
  const sample = sampleOf(layout);
  const traits = (columns: Map<string, SqlValue[]>): Traits[] =>
    Array.from(columns, ([name, values]) => traitsOf(name, values, span));
  const all = traits(sample);
  const columns = all.filter(({ name }) => !noise.includes(name));
  for (const name of noise) sample.delete(name);
  const labels = label === undefined
    ? chooseLabels([
      ...columns,
      ...traits(nestedSamples(sample)).filter(({ name }) => !noise.includes(name)),
    ], ids)
    : [requireField(layout, label).name];
  const ranked = rank(layout, columns.filter(({ name }) => !ids.includes(name)));
  const names = (list: Traits[]): string[] => list.map(({ name }) => name);
  return {
    ids,
    labels,
    telling: names(chooseTelling(ranked.filter(({ name }) => !labels.includes(name)))),
    measures: names(ranked.filter(({ kind }) => kind === "measure")),
    groups: names(
      rank(layout, columns).filter(({ kind, distinct, variety }) =>
        /words|flag/.test(kind) && distinct > 1 && (variety <= 0.5 || distinct <= 5 && variety < 1)
      ),
    ),
    times: new Map(all.flatMap(({ name, unit }) => unit ? [[name, unit] as const] : [])),
    noise,
  };
}

/** The latest values of some items, by column. */
function sampleOf(layout: HistoryLayout): Map<string, SqlValue[]> {
  const { columns, namespace } = layout;
  if (columns.length === 0) return new Map();
  const table = quoteName(namespace.name);
  const size = Math.min(SAMPLE, Math.ceil(MOST_CELLS / 2 / columns.length));
  const rows = [...select(
    layout,
    `select ${quoteNames(columns.map(({ name }) => name))} from ${table}
     where _rowid_ in (select * from (select _rowid_ from ${table} order by 1 limit ?1)
       union all select * from (select _rowid_ from ${table} order by 1 desc limit ?1))`,
    [size],
  )];
  return new Map(columns.map(({ key }, i) => [key, rows.map((row) => row[i])]));
}

/** The keys of the objects that columns hold, such as a GeoJSON feature's `properties.name`. */
function nestedSamples(sample: Map<string, SqlValue[]>): Map<string, SqlValue[]> {
  const nested = new Map<string, SqlValue[]>();
  for (const [column, all] of sample) {
    const cells = all.filter((_, i) => i % Math.ceil(all.length / 100) === 0);
    for (const [i, cell] of cells.entries()) {
      const isSmallObject = typeof cell === "string" && cell[0] === "{" && cell.length < 5000;
      const object = isSmallObject ? nestedValue(cell) as Map<string, SqlValue> : undefined;
      for (const [key, value] of object ?? []) {
        if (/[."]/.test(key)) continue;
        const name = `${column}.${key}`;
        if (!nested.has(name)) nested.set(name, cells.map(() => null));
        nested.get(name)![i] = toCell(value);
      }
    }
  }
  return nested;
}

/** Columns that are filled, that differ between items, and that change in an item's life. */
function rank(layout: HistoryLayout, columns: Traits[]): Traits[] {
  const changing = changeShares(layout);
  const score = ({ name, words, kind, filled, distinct, variety, isNested }: Traits): number =>
    KIND_WEIGHTS[kind] * filled * (distinct > 1 || variety === 1 ? 1 : 0.05) *
    (isNested ? 0.7 : 1) *
    (1 + (kind === "time" ? -0.5 : 1) * Math.sqrt(changing.get(name) ?? 0)) *
    (TELLING_NAME.test(words) ? 1.6 : 1);
  return columns.filter(({ filled }) => filled > 0).sort((a, b) => score(b) - score(a));
}

/** For each column, the share of the first few thousand updates that changed it. */
function changeShares(layout: HistoryLayout): Map<string, number> {
  if (!layout.hasItems) return new Map();
  const { version, changed } = quotedTables(layout.namespace.name);
  const counts = new Map(select(
    layout,
    `select "column", count(*) from ${changed} where item_version in
       (select _id from ${version} where _version > 1 limit 2000) group by 1`,
  ) as Iterable<[number, number]>);
  const most = Math.max(1, ...counts.values());
  return new Map(layout.columns.map(({ id, key }) => [key, (counts.get(id) ?? 0) / most]));
}

function chooseTelling(ranked: Traits[]): Traits[] {
  const varied = ranked.filter(({ filled, distinct }) => filled > 0.3 && distinct > 1);
  const mix = MIX.flatMap(([kind, most]) => varied.filter((c) => c.kind === kind).slice(0, most));
  return [...new Set([...mix, ...ranked])].slice(0, MOST_TELLING);
}
