// Many-to-many relationships, through a table of pairs.
import type { SqlValue } from "../../base/value.ts";
import { compareCodePoints } from "../../base/json-text.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { NoObviousTableError, PrimaryKeyError } from "../errors.ts";
import { keyColumns, matchSql } from "./find-row.ts";
import { insertRows } from "../insert/insert.ts";
import { findTable, foreignKeysOf, ordinaryTableNames } from "../introspect.ts";

/** The table of pairs. */
export interface LinkOptions {
  /** Default: the one table with foreign keys to just these two, or else a new `TABLE_OTHER`. */
  m2mTable?: string;
  /** Its columns for this row and for the other. Default: `TABLE_id` and `OTHER_id`. */
  m2mColumns?: readonly [string, string];
}

/** A row of a table. */
export interface End {
  table: string;
  key: SqlValue | SqlValue[];
}

/** The tables whose foreign keys refer to both of these tables, and to no other. */
export function m2mTableCandidates(
  connection: Connection,
  table: string,
  otherTable: string,
): string[] {
  const ends = [table, otherTable].map(foldName);
  return ordinaryTableNames(connection).filter((name) => {
    const targets = foreignKeysOf(connection, name).map((key) => foldName(key.otherTable));
    return !ends.includes(foldName(name)) && targets.length >= 2 &&
      new Set(targets).symmetricDifference(new Set(ends)).size === 0;
  });
}

/** Record that two rows are related, unless that is on record. */
export function linkRows(connection: Connection, from: End, to: End, options: LinkOptions): void {
  const ends = [from, to];
  for (const { table, key } of ends) {
    if (!Array.isArray(key)) continue;
    throw new PrimaryKeyError(`m2m() cannot refer to "${table}", whose primary key is compound.`);
  }
  const keys = ends.map(({ key }) => key as SqlValue);
  const table = options.m2mTable ?? linkTable(connection, from.table, to.table);
  const columns = options.m2mColumns ?? linkColumns(connection, table, from.table, to.table);
  if (findTable(connection, table) !== undefined) {
    const sql = `select 1 from ${quoteName(table)} where ${matchSql(columns)}`;
    if (connection.value(sql, keys)) return;
  }
  const order = compareCodePoints(from.table, to.table) <= 0 ? [0, 1] : [1, 0];
  insertRows(connection, table, [new Map(order.map((i) => [columns[i], keys[i]]))], {
    pk: order.map((i) => columns[i]),
    foreignKeys: order
      .map((i) => [columns[i], ends[i].table, keyColumns(connection, ends[i].table)]),
  });
}

function linkTable(connection: Connection, table: string, otherTable: string): string {
  const candidates = m2mTableCandidates(connection, table, otherTable);
  if (candidates.length > 1) {
    throw new NoObviousTableError(
      `Any of ${quoteNames(candidates)} could link "${table}" and "${otherTable}". ` +
        "Choose one with m2mTable.",
    );
  }
  return candidates[0] ?? [table, otherTable].sort(compareCodePoints).join("_");
}

/** The columns that refer to the two tables, in the order in which they were declared. */
function linkColumns(
  connection: Connection,
  link: string,
  table: string,
  otherTable: string,
): [string, string] {
  const keys = foreignKeysOf(connection, link).reverse();
  const referringTo = (target: string): string[] =>
    keys.filter((key) => foldName(key.otherTable) === foldName(target)).map((key) =>
      key.columns[0]
    );
  const isSelf = foldName(table) === foldName(otherTable);
  return [
    referringTo(table)[0] ?? `${table}_id`,
    referringTo(otherTable)[isSelf ? 1 : 0] ?? `${isSelf ? "related_" : ""}${otherTable}_id`,
  ];
}
