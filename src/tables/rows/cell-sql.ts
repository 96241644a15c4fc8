import { InputError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { affinityOf } from "../column-types.ts";
import { entriesOf, extractPairs, settingFor } from "../create/create-table.ts";
import type { Cells } from "./find-row.ts";
import type { InsertOptions } from "../insert/options.ts";
import { floatAsText } from "../insert/value-kinds.ts";
import { resolveColumn } from "../introspect.ts";
import { valueLookup } from "../lookups/extracts.ts";
import { rowLayout } from "./row-layout.ts";
import { lossIn } from "../transform/retype.ts";

/** A value on its way into a column: SQL with one `?`, and what to bind to it. */
export interface CellSql {
  column: string;
  sql: string;
  value: SqlValue;
}

/** The SQL that gives each cell just what an insert with these options would store in it. */
export function cellSql(
  connection: Connection,
  table: string,
  { columns, values }: Cells,
  { conversions, extracts }: Pick<InsertOptions, "conversions" | "extracts">,
): CellSql[] {
  const types = new Map(
    rowLayout(connection, table)?.columns.map(({ name, type }) => [name, type]),
  );
  return columns.map((name, i) => {
    const column = resolveColumn(name, [...types.keys()], table);
    const sql = settingFor(column, entriesOf(conversions)) ?? "?";
    const lookupTable = settingFor(column, extractPairs(extracts));
    if (lookupTable !== undefined) {
      return {
        column,
        sql,
        value: valueLookup(connection, lookupTable).keyOf(floatAsText(values[i])),
      };
    }
    if (sql !== "?") return { column, sql, value: values[i] };
    const affinity = affinityOf(types.get(column)!);
    const loss = lossIn(column, affinity, values[i]);
    if (loss !== undefined) throw new InputError(`${loss}. Make it a text column.`);
    return { column, sql, value: affinity === "text" ? floatAsText(values[i]) : values[i] };
  });
}
