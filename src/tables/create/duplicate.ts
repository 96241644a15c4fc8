import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { alreadyExists } from "./create-table.ts";
import type { IgnoreOptions } from "./drop.ts";
import { findObject, findTable, requireTable } from "../introspect.ts";

/** Copy a table's columns and rows. The copy has no keys, constraints, indexes or triggers. */
export function duplicateTable(
  connection: Connection,
  table: string,
  newTable: string,
  { ignore }: IgnoreOptions = {},
): void {
  if (ignore && findTable(connection, table) === undefined) return;
  const source = requireTable(connection, table);
  const existing = findObject(connection, newTable);
  if (existing) throw alreadyExists(existing);
  connection.run(`CREATE TABLE ${quoteName(newTable)} AS SELECT * FROM ${quoteName(source)}`);
}
