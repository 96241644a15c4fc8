import type { Connection } from "../../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../../sqlite/quote.ts";
import { RowWriter } from "../../../tables/insert/row-writer.ts";
import { requireUnusedName } from "../as-of.ts";
import type { Series } from "./series.ts";

/** Keep a series in a new table, and return its number of rows. */
export function saveSeries(
  connection: Connection,
  { columns, rows }: Series,
  table: string,
): number {
  return connection.transaction(() => {
    requireUnusedName(connection, table);
    // SQLite cannot change a table's columns, as the writer may, while the sweep is reading.
    const all = [...rows];
    if (all.length === 0) {
      connection.exec(`CREATE TABLE ${quoteName(table)} (${quoteNames(columns)})`);
    }
    using writer = new RowWriter(connection, table, {});
    for (const values of all) writer.write({ keys: columns, values });
    writer.finish();
    return all.length;
  });
}
