// What differs between two commits. Only items whose version differs are read.
import { toObject } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Row } from "../../sqlite/statement.ts";
import { sameValue } from "../cells.ts";
import { columnsAt, fromVersionsSql, presentSql, valuesSql } from "./as-of.ts";
import { findColumn, idFields, idReader, requireColumn } from "./fields.ts";
import { type DataColumn, type HistoryLayout, requireIds, select } from "./layout.ts";
import type { Point } from "./points.ts";

/** One column's value before and after. */
export interface Change {
  column: string;
  old: SqlValue;
  new: SqlValue;
}

/** An item in a diff. */
export interface DiffItem {
  /** Its `_id` in the history's tables. */
  item: number;
  /** Its id columns. */
  id: Row;
  /** All of its values: the later ones, unless it was removed. */
  record: Row;
}

/** An item that both sides have, with different values. */
export interface ChangedItem extends DiffItem {
  changes: Change[];
}

/** The net difference between two commits; what came and went between them is not in it. */
export interface Diff {
  /** The file's columns on each side, in its order. */
  columns: { from: string[]; to: string[] };
  added: DiffItem[];
  removed: DiffItem[];
  changed: ChangedItem[];
}

/** A side that is undefined lies before the first commit, and has no items. */
export function diffPoints(
  layout: HistoryLayout,
  from: Point | undefined,
  to: Point | undefined,
): Diff {
  requireIds(layout);
  const [before, after] = [versionsAt(layout, from), versionsAt(layout, to)];
  const oldCells = cellsOf(layout, before, after);
  const newCells = cellsOf(layout, after, before);
  const [oldColumns, newColumns] = [from, to].map((point) => point ? columnsAt(layout, point) : []);
  const pick = (columns: readonly DataColumn[]): (cells: SqlValue[]) => Row => {
    const [keys, places] = [
      columns.map(({ key }) => key),
      columns.map((c) => layout.columns.indexOf(c)),
    ];
    return (cells) => toObject(keys, places.map((place) => cells[place]));
  };
  const [oldRecord, newRecord] = [oldColumns, newColumns].map(pick);
  const idOf = idReader(layout);
  const columns = { from: oldColumns.map(({ key }) => key), to: newColumns.map(({ key }) => key) };
  const diff: Diff = { columns, added: [], removed: [], changed: [] };
  for (const [item, cells] of newCells) {
    const entry = { item, id: idOf(item, cells), record: newRecord(cells) };
    const old = oldCells.get(item);
    const changes = old && changesBetween(layout.columns, old, cells);
    if (!changes) diff.added.push(entry);
    else if (changes.length > 0) diff.changed.push({ ...entry, changes });
  }
  for (const [item, cells] of oldCells) {
    if (!after.has(item)) {
      diff.removed.push({ item, id: idOf(item, cells), record: oldRecord(cells) });
    }
  }
  return diff;
}

/** Which columns a diff looks at. */
export interface ColumnChoice {
  /** Only these. Items that came or went keep their ids too. */
  columns?: readonly string[];
  ignore?: readonly string[];
}

/** An item's `record` stays whole, so that it can still be called by its label. */
export function narrowed(layout: HistoryLayout, diff: Diff, choice: ColumnChoice): Diff {
  const [only, ignored] = [choice.columns, choice.ignore].map((names = []) =>
    names.map((name) => requireColumn(layout, name).key)
  );
  const ids = idFields(layout).map(({ column }) => column.key);
  const counts = (name: string): boolean => {
    const key = findColumn(layout, name)?.key ?? name;
    return (only.length === 0 || only.includes(key)) && !ignored.includes(key);
  };
  const [from, to] = [diff.columns.from, diff.columns.to].map((keys) =>
    keys.filter((key) => counts(key) || ids.includes(key))
  );
  const changed = diff.changed
    .map((item) => ({ ...item, changes: item.changes.filter(({ column }) => counts(column)) }))
    .filter(({ changes }) => changes.length > 0);
  return { ...diff, columns: { from, to }, changed };
}

export function changesBetween(
  columns: readonly DataColumn[],
  before: readonly SqlValue[],
  after: readonly SqlValue[],
): Change[] {
  return columns.flatMap(({ key }, i) =>
    sameValue(before[i], after[i]) ? [] : { column: key, old: before[i], new: after[i] }
  );
}

/** Each present item's version row. */
function versionsAt(layout: HistoryLayout, point: Point | undefined): Map<number, number> {
  if (!point) return new Map();
  return new Map(
    select(layout, `${presentSql(layout, point)} order by 1`) as Iterable<[number, number]>,
  );
}

/** The cells of the items that `side` has in another version than `other`. */
function cellsOf(
  layout: HistoryLayout,
  side: Map<number, number>,
  other: Map<number, number>,
): Map<number, SqlValue[]> {
  const versions = [...side].flatMap(([item, version]) =>
    other.get(item) === version ? [] : version
  );
  const sql = `select ${["i._id", ...valuesSql(layout, layout.columns)].join(", ")}
    ${fromVersionsSql(layout, "select value as _version_id from json_each(?)")}`;
  const rows = select(layout, sql, [JSON.stringify(versions)]);
  return new Map(rows.map(([item, ...cells]) => [item as number, cells]));
}
