import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { cellSql } from "./cell-sql.ts";
import { type Cells, matchSql, toCells } from "./find-row.ts";
import type { InsertOptions } from "../insert/options.ts";
import { findName } from "../introspect.ts";
import { rowLayout } from "./row-layout.ts";
import { addMissingColumns } from "./suggest-columns.ts";

/** How the new values are stored. */
export type UpdateOptions = Pick<InsertOptions, "alter" | "conversions" | "extracts">;

/**
 * Change the row at `place`, and return where it is afterwards. Values for generated columns are
 * passed over, so that a row can be read, changed and written back.
 */
export function updateRow(
  connection: Connection,
  table: string,
  place: Cells,
  changes: object,
  options: UpdateOptions = {},
): Cells {
  return connection.transaction(() => {
    if (options.alter) addMissingColumns(connection, table, [changes]);
    const { columns, isVirtual } = rowLayout(connection, table)!;
    const generated = columns.filter((column) => column.generated).map(({ name }) => name);
    const cells = cellSql(connection, table, toCells(changes), options)
      .filter(({ column }) => findName(column, generated) === undefined);
    if (cells.length === 0) return place;
    const assignments = cells.map(({ column, sql }) => `${quoteName(column)} = ${sql}`);
    // The change may be to the key itself. Virtual tables have no RETURNING.
    const [values = place.values] = [...connection.arrays(
      `UPDATE ${quoteName(table)} SET ${assignments.join(", ")} WHERE ${matchSql(place.columns)}` +
        (isVirtual ? "" : ` RETURNING ${quoteNames(place.columns)}`),
      [...cells.map(({ value }) => value), ...place.values],
    )];
    return { columns: place.columns, values };
  });
}
