import type { Connection } from "../sqlite/connection.ts";
import { SqliteError } from "../sqlite/error.ts";
import { quoteName } from "../sqlite/quote.ts";
import { ftsIndexes } from "../tables/fts/detect.ts";
import { findObject, virtualTableUsing } from "../tables/introspect.ts";

/**
 * How a table's contents are carried: as its rows; not at all, for a full-text index that can be
 * rebuilt from another table; or as its shadow tables, whose blobs do not make for good diffs.
 */
export type Storage = "rows" | "rebuild" | "shadow tables";

export function storageOf(connection: Connection, table: string): Storage {
  const module = virtualTableUsing(connection, table);
  if (module === undefined || /^(FTS3|RTREE|RTREE_I32)$/.test(module)) return "rows";
  const index = ftsIndexes(connection).find(({ name }) => name === table);
  // FTS4's language ids are in a column that `select *` leaves out.
  if (!index || index.content === "" || /languageid/i.test(findObject(connection, table)!.sql!)) {
    return "shadow tables";
  }
  if (index.content === undefined) return "rows";
  return canReadRows(connection, table) ? "rebuild" : "shadow tables";
}

function canReadRows(connection: Connection, table: string): boolean {
  try {
    connection.get(`SELECT * FROM ${quoteName(table)} LIMIT 1`);
    return true;
  } catch (error) {
    if (error instanceof SqliteError && error.code === "SQLITE_ERROR") return false;
    throw error;
  }
}

/** The virtual table to which a shadow table belongs. */
export function ownerOf(shadowTable: string): string {
  return shadowTable.slice(0, shadowTable.lastIndexOf("_"));
}
