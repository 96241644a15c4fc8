// What users name in options: a column, or a key inside one that holds JSON, as in `address.city`.
import { InputError } from "../../base/errors.ts";
import { toObject } from "../../base/plain.ts";
import type { SqlValue, Value } from "../../base/value.ts";
import { didYouMean } from "../../base/wording.ts";
import { parseJson } from "../../formats/read/json-value.ts";
import { quoteName, quoteValue } from "../../sqlite/quote.ts";
import type { Row } from "../../sqlite/statement.ts";
import { NoColumnError } from "../../tables/errors.ts";
import { toCell } from "../cells.ts";
import { fold } from "../names.ts";
import { valueOf } from "../store/views.ts";
import { quickValueOf } from "./as-of.ts";
import type { DataColumn, HistoryLayout } from "./layout.ts";

export interface Field {
  /** Spelled as the history spells it. */
  name: string;
  column: DataColumn;
  /** The keys that lead into the column's JSON. */
  path: string[];
}

/** A column that was renamed is found by its old names too. */
export function findColumn(layout: HistoryLayout, name: string): DataColumn | undefined {
  const { columns, settings: { identity: { renames = [] } } } = layout;
  const named = (name: string): DataColumn | undefined =>
    columns.find(({ key }) => key === name) ??
      columns.find((column) => fold(column.key) === fold(name) || fold(column.name) === fold(name));
  return named(name) ??
    named(renames.reduce((name, [old, now]) => fold(old) === fold(name) ? now : name, name));
}

export function requireColumn(layout: HistoryLayout, name: string): DataColumn {
  const column = findColumn(layout, name);
  if (column) return column;
  throw noColumn(layout, name);
}

/** The history as if it never had these columns. Names that it lacks are passed over. */
export function withoutColumns(layout: HistoryLayout, names: readonly string[]): HistoryLayout {
  const hidden = names.flatMap((name) => findColumn(layout, name) ?? []);
  return { ...layout, columns: layout.columns.filter((column) => !hidden.includes(column)) };
}

export function noColumn({ namespace, columns }: HistoryLayout, name: string): NoColumnError {
  const keys = columns.map(({ key }) => key);
  const containing = keys.find((key) => name.length > 2 && fold(key).includes(fold(name)));
  const hint = didYouMean(name, keys) || didYouMean(containing ?? "", containing ? keys : []) ||
    ` Its columns are ${keys.slice(0, 30).join(", ")}${keys.length > 30 ? " and more" : ""}.`;
  return new NoColumnError(`The history "${namespace.name}" has no column "${name}".${hint}`);
}

export function findField(layout: HistoryLayout, name: string): Field | undefined {
  const parts = name.split(".");
  for (let length = parts.length; length > 0; length--) {
    const column = findColumn(layout, parts.slice(0, length).join("."));
    const path = parts.slice(length);
    if (column) return { name: [column.key, ...path].join("."), column, path };
  }
}

/** A key inside JSON must occur in some item, or a slip would give nothing but nulls. */
export function requireField(layout: HistoryLayout, name: string): Field {
  const field = findField(layout, name);
  if (!field) throw noColumn(layout, name);
  if (field.path.length === 0) return field;
  const sql = `select 1 from ${quoteName(layout.namespace.name)} i
    where ${latestSql(field)} is not null limit 1`;
  if (layout.connection.value(sql)) return field;
  throw new NoColumnError(`No value of "${field.column.key}" has "${field.path.join(".")}" in it.`);
}

/** SQL for a column of the version row `v` of the item `i`; with no items, of the record `i`. */
export function columnSql(layout: HistoryLayout, column: DataColumn): string {
  return layout.hasItems ? valueOf(layout, column) : `i.${quoteName(column.name)}`;
}

/** As {@link columnSql}, and quicker, but not fit for comparing: it has no affinity. */
export function fieldSql(layout: HistoryLayout, { column, path }: Field): string {
  const sql = layout.hasItems ? quickValueOf(layout, column) : columnSql(layout, column);
  return inside(sql, path);
}

/** SQL for a field of `i`, a row of the history's main table. */
export function latestSql({ column, path }: Field): string {
  return inside(`i.${quoteName(column.name)}`, path);
}

function inside(sql: string, path: readonly string[]): string {
  if (path.length === 0) return sql;
  const steps = quoteValue("$" + path.map((key) => `."${key}"`).join(""));
  return `case when json_valid(${sql}) then json_extract(${sql}, ${steps}) end`;
}

/** The array or object that a cell holds as JSON text. */
export function nestedValue(cell: SqlValue): Value[] | Map<string, Value> | undefined {
  if (typeof cell !== "string" || !/^[[{]/.test(cell)) return undefined;
  try {
    return parseJson(cell) as Value[] | Map<string, Value>;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

function valueInside(cell: SqlValue, path: readonly string[]): SqlValue {
  if (path.length === 0) return cell;
  let value: Value | undefined = nestedValue(cell);
  for (const key of path) value = value instanceof Map ? value.get(key) : undefined;
  return toCell(value ?? null);
}

export function idFields(layout: HistoryLayout): Field[] {
  return layout.ids.flatMap((id) => findField(layout, id) ?? []);
}

/** Gives an item's id from the cells of all columns. An item with no id columns has `_item_id`. */
export function idReader(layout: HistoryLayout): (item: number, cells: readonly SqlValue[]) => Row {
  const fields = idFields(layout);
  const names = fields.map(({ name }) => name);
  const places = fields.map(({ column }) => layout.columns.indexOf(column));
  return (item, cells) => {
    const values = fields.map(({ path }, i) => valueInside(cells[places[i]], path));
    return fields.length > 0 ? toObject(names, values) : { _item_id: itemIdOf(layout, item) };
  };
}

export function itemIdOf({ connection, namespace }: HistoryLayout, item: number): string {
  const sql = `select _item_id from ${quoteName(namespace.name)} where _id = ?`;
  return connection.value<string>(sql, [item])!;
}
