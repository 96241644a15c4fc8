import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { findObject, requireTable } from "../introspect.ts";

/** Gather the query planner's statistics for these tables and indexes, or for everything. */
export function analyze(connection: Connection, names: readonly string[] = []): void {
  connection.transaction(() => {
    if (names.length === 0) connection.run("ANALYZE");
    for (const name of names) {
      if (findObject(connection, name)?.type !== "index") requireTable(connection, name);
      // Qualified, because a bare name is first taken for a database's.
      connection.run(`ANALYZE main.${quoteName(name)}`);
    }
  });
}
