// Finding one row by its primary key, or by other values.
import { jsonText, toSqlValue } from "../../base/json-text.ts";
import { fromPlain, toRecord } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import { count, excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import type { Row } from "../../sqlite/statement.ts";
import { NotFoundError, PrimaryKeyError } from "../errors.ts";
import { columnNames, findName, primaryKeys, resolveColumn, rowidName } from "../introspect.ts";
import { rowLayout } from "./row-layout.ts";

/**
 * A row's primary key, as an array if it is compound; its rowid, if the table has no key; or an
 * object of column values that only that row has.
 */
export type RowKey<R = Row> = SqlValue | readonly SqlValue[] | Readonly<Partial<R>>;

/** Columns with their values. */
export interface Cells {
  columns: readonly string[];
  values: readonly SqlValue[];
}

/** What a value of the user's JavaScript is in a cell. */
export function toCell(value: unknown): SqlValue {
  return toSqlValue(fromPlain(value));
}

/** The entries of an object or a Map. */
export function toCells(object: object): Cells {
  const { keys, values } = toRecord(object);
  return { columns: keys, values: values.map((value) => toSqlValue(value)) };
}

/** The cells of several rows as one. A later value wins, and keeps the earlier one's place. */
export function mergeRows(...rows: object[]): Map<string, SqlValue> {
  const merged = new Map<string, SqlValue>();
  for (const { columns, values } of rows.map(toCells)) {
    const earlier = [...merged.keys()];
    columns.forEach((name, i) => merged.set(findName(name, earlier) ?? name, values[i]));
  }
  return merged;
}

/** `"a" is ? and "b" is ?` */
export function matchSql(columns: readonly string[]): string {
  return columns.map((column) => `${quoteName(column)} is ?`).join(" and ");
}

/** The primary key's columns, or else the rowid. */
export function keyColumns(connection: Connection, table: string, schema = "main"): string[] {
  const declared = primaryKeys(connection, table, schema);
  if (declared.length > 0) return declared;
  const rowid = rowidName(columnNames(connection, table, schema));
  if (rowid !== undefined) return [rowid];
  throw new PrimaryKeyError(`Table "${table}" has no primary key, and its columns hide its rowid.`);
}

/** One value for a simple key, and an array for a compound one. */
export function keyOf(values: readonly SqlValue[]): SqlValue | SqlValue[] {
  return values.length === 1 ? values[0] : [...values];
}

/**
 * The values that stand for exactly one row: its rowid where it has one, since a primary key may be
 * null. `within` is a SQL condition that the row must also meet.
 */
export function locateRow(
  connection: Connection,
  table: string,
  key: unknown,
  within = "1",
): Cells {
  const layout = rowLayout(connection, table);
  if (!layout) {
    throw new NotFoundError(`Table "${table}" does not exist, so it has no such row.`);
  }
  const wanted = keyCells(connection, table, key, layout.names);
  const columns = layout.rowid === undefined ? keyColumns(connection, table) : [layout.rowid];
  const found = [...connection.arrays(
    `select ${quoteNames(columns)} from ${quoteName(table)} ` +
      `where ${matchSql(wanted.columns)} and ${within} limit 2`,
    wanted.values,
  )];
  if (found.length === 1) return { columns, values: found[0] };
  const described = wanted.columns
    .map((column, i) => `${column} = ${excerpt(jsonText(wanted.values[i]))}`).join(" and ");
  if (found.length === 0) throw new NotFoundError(`Table "${table}" has no row with ${described}.`);
  throw new PrimaryKeyError(`Table "${table}" has more than one row with ${described}.`);
}

/** The row that {@link locateRow} found. */
export function readRow<R = Row>(connection: Connection, table: string, place: Cells): R {
  const sql = `select * from ${quoteName(table)} where ${matchSql(place.columns)}`;
  return connection.get<R>(sql, place.values)!;
}

/** Some of the values of the row that {@link locateRow} found. */
export function readCells(
  connection: Connection,
  table: string,
  place: Cells,
  columns: readonly string[],
): SqlValue[] {
  const from = `from ${quoteName(table)} where ${matchSql(place.columns)}`;
  const [values = []] = connection.arrays(`select ${quoteNames(columns)} ${from}`, place.values);
  return values;
}

function keyCells(
  connection: Connection,
  table: string,
  key: unknown,
  names: readonly string[],
): Cells {
  const given = fromPlain(key);
  if (given instanceof Map) {
    if (given.size === 0) throw new PrimaryKeyError("An empty object stands for no row.");
    const { columns, values } = toCells(given);
    const known = findName("rowid", names) ? names : [...names, "rowid"];
    return { columns: columns.map((column) => resolveColumn(column, known, table)), values };
  }
  const columns = keyColumns(connection, table);
  const values = Array.isArray(given) ? given : [given];
  if (values.length !== columns.length) {
    throw new PrimaryKeyError(
      `The primary key of "${table}" is ${quoteNames(columns)}, ` +
        `but it was given ${count(values.length, "value")}.`,
    );
  }
  return { columns, values: values.map((value) => toSqlValue(value)) };
}
