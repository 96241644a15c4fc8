import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { freeName } from "../create/create-index.ts";
import { TransactionError } from "../errors.ts";
import {
  columnNames,
  indexesOf,
  ordinaryTableNames,
  rowidAlias,
  rowidName,
} from "../introspect.ts";

const GUARD = "_strata_keep_rowids";

/**
 * Rebuild the file without its free space. SQLite renumbers the rows of a table that has neither an
 * INTEGER PRIMARY KEY nor an index, which would point full-text indexes at the wrong rows; so each
 * such table has an empty index for the duration.
 */
export function vacuum(connection: Connection): void {
  if (connection.inTransaction) {
    throw new TransactionError("A database cannot be vacuumed inside a transaction.");
  }
  for (const readRest of connection.openResults) readRest();
  connection.transaction(() => {
    for (const table of ordinaryTableNames(connection)) {
      if (!mayBeRenumbered(connection, table)) continue;
      const [column] = columnNames(connection, table);
      connection.run(
        `CREATE INDEX ${quoteName(freeName(connection, GUARD))} ` +
          `ON ${quoteName(table)} (${quoteName(column)} COLLATE BINARY) WHERE 0`,
      );
    }
  });
  try {
    connection.run("VACUUM");
  } finally {
    // By name, which also clears away what a killed run left behind.
    const guards = "select name from sqlite_master where type = 'index' and name glob ?";
    connection.transaction(() => {
      for (const name of connection.column<string>(guards, [`${GUARD}*`])) {
        connection.run(`DROP INDEX ${quoteName(name)}`);
      }
    });
  }
}

function mayBeRenumbered(connection: Connection, table: string): boolean {
  if (rowidAlias(connection, table) !== undefined || indexesOf(connection, table).length > 0) {
    return false;
  }
  // Rowids with no gaps come out the same, and an index would leave a free page behind.
  const rowid = rowidName(columnNames(connection, table));
  const gaps = `select min(${rowid}) <> 1 or max(${rowid}) <> count(*) from ${quoteName(table)}`;
  return rowid === undefined || connection.value(gaps) === 1;
}
