// The lookup tables of the option `extracts`.
import type { Connection } from "../../sqlite/connection.ts";
import { createIndex } from "../create/create-index.ts";
import { createLookupTables } from "../create/create-table.ts";
import { isUniqueKey } from "../introspect.ts";
import { LookupTable } from "./lookup-table.ts";

/** Make sure that no two rows can share these columns' values. */
export function ensureUniqueIndex(connection: Connection, table: string, columns: string[]): void {
  if (isUniqueKey(connection, table, columns)) return;
  createIndex(connection, table, columns, { unique: true, findUniqueName: true });
}

/** A table whose values are in the column `value`, made if it is missing. */
export function valueLookup(connection: Connection, table: string): LookupTable {
  createLookupTables(connection, [table]);
  ensureUniqueIndex(connection, table, ["value"]);
  return new LookupTable(connection, table, ["value"]);
}
