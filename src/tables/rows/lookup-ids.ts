// Finding rows of lookup tables by their values.
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { createIndex } from "../create/create-index.ts";
import { createLookupTables } from "../create/create-table.ts";
import { findName, indexesOf } from "../introspect.ts";

const CACHED_IDS = 100_000;

/** Make sure that no two rows can share these columns' values. */
export function ensureUniqueIndex(connection: Connection, table: string, columns: string[]): void {
  const covered = indexesOf(connection, table).some((index) =>
    index.unique && !index.partial && index.columns.length === columns.length &&
    index.columns.every((name) => name !== null && findName(name, columns) !== undefined)
  );
  if (!covered) createIndex(connection, table, columns, { unique: true, findUniqueName: true });
}

/**
 * For `extracts`: a function from a value to its id in a table of `id` and `value`, which gains the
 * values that it lacks. Null stays null. It remembers ids, so use it within one transaction only.
 */
export function lookupIds(connection: Connection, table: string): (value: SqlValue) => SqlValue {
  createLookupTables(connection, [table]);
  ensureUniqueIndex(connection, table, ["value"]);
  const select = `select id from ${quoteName(table)} where value = ?`;
  const insert = `INSERT INTO ${quoteName(table)} (value) VALUES (?) RETURNING id`;
  const known = new Map<SqlValue, SqlValue>();
  return (value) => {
    if (value === null) return null;
    let id = known.get(value);
    if (id !== undefined) return id;
    id = connection.value(select, [value]) ?? connection.column(insert, [value])[0];
    if (typeof value !== "object" && known.size < CACHED_IDS) known.set(value, id);
    return id;
  };
}
