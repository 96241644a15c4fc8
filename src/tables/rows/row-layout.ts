import type { Connection } from "../../sqlite/connection.ts";
import { type Column, columnsOf, findObject, rowidName, tableTraits } from "../introspect.ts";

/** What reading or writing a single row needs to know of its table. */
export interface RowLayout {
  readonly columns: readonly Readonly<Column>[];
  readonly names: readonly string[];
  /** The name by which the rowid can be reached, if it can. */
  readonly rowid: string | undefined;
  readonly isVirtual: boolean;
}

const REMEMBERED = 200;

/** By CREATE statement, which says it all and, unlike a schema version, survives a rollback. */
const layouts = new Map<string, RowLayout>();

/** The table's layout, if there is such a table. Asking SQLite each time costs more than the row. */
export function rowLayout(connection: Connection, table: string): RowLayout | undefined {
  const object = findObject(connection, table);
  if (object?.type !== "table") return undefined;
  const known = layouts.get(object.sql!);
  if (known) return known;
  const columns = columnsOf(connection, table);
  const names = columns.map(({ name }) => name);
  const { kind, withoutRowid } = tableTraits(connection, table)!;
  const rowid = withoutRowid ? undefined : rowidName(names);
  const layout = { columns, names, rowid, isVirtual: kind === "virtual" };
  if (layouts.size >= REMEMBERED) layouts.clear();
  // A virtual table's columns are up to its module.
  if (!layout.isVirtual) layouts.set(object.sql!, layout);
  return layout;
}
