import type { Connection } from "../../sqlite/connection.ts";
import { addColumn } from "../create/add-column.ts";
import { toCells } from "./find-row.ts";
import { tableTraits } from "../introspect.ts";
import { type InferredType, kindOf, typeFor } from "../insert/value-kinds.ts";

/**
 * For each key of these rows, the narrowest column type that holds all of its values.
 *
 * @example
 * ```ts
 * suggestColumnTypes([{ id: 1, kg: 4 }, { id: 2, kg: 3.5 }]); // => { id: "integer", kg: "float" }
 * ```
 */
export function suggestColumnTypes(
  rows: Iterable<object>,
  { strict = false }: { strict?: boolean } = {},
): Record<string, InferredType> {
  const kinds = new Map<string, number>();
  for (const row of rows) {
    const { columns, values } = toCells(row);
    columns.forEach((name, i) => kinds.set(name, (kinds.get(name) ?? 0) | kindOf(values[i])));
  }
  return Object.fromEntries(Array.from(kinds, ([name, seen]) => [name, typeFor(seen, strict)]));
}

/** Add a column for each key of these rows that the table lacks. */
export function addMissingColumns(
  connection: Connection,
  table: string,
  rows: Iterable<object>,
): void {
  const types = suggestColumnTypes(rows, { strict: tableTraits(connection, table)?.strict });
  connection.transaction(() => {
    for (const [column, type] of Object.entries(types)) {
      addColumn(connection, table, column, { type, ignore: true });
    }
  });
}
