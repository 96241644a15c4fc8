// Gives git-history's tables what ours have and they lack.
import type { SqlValue } from "../../base/value.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { WriteQueue } from "../../sqlite/write-queue.ts";
import { columnNames, columnsOf, findName } from "../../tables/introspect.ts";
import { sameValue } from "../cells.ts";
import { isDataColumn, namespaceTables, quotedTables } from "../names.ts";
import { type Column, Columns, registerColumn } from "./columns.ts";
import { ItemRows } from "./item-rows.ts";
import { createNamespace } from "./schema.ts";

/** The true values of cells that git-history altered. Its own rows stay as they are. */
export const CORRECTIONS_SCHEMA = `
CREATE TABLE IF NOT EXISTS "_strata_corrections" (
   "namespace" INTEGER REFERENCES "namespaces"("id"),
   "version" INTEGER,
   "column_id" INTEGER REFERENCES "columns"("id"),
   "value",
   PRIMARY KEY ("namespace", "version", "column_id")
) WITHOUT ROWID`;

export function upgradeTables(
  writes: WriteQueue,
  namespace: { id: number; name: string },
  hasIds: boolean,
): Columns {
  const { connection } = writes;
  const { item, version, changed } = namespaceTables(namespace.name);
  const hasWholeRows = columnNames(connection, changed).length === 0;
  createNamespace(connection, namespace.name, hasIds);
  const ensure = (table: string, name: string, type: string): void => {
    if (findName(name, columnNames(connection, table)) !== undefined) return;
    connection.exec(`ALTER TABLE ${quoteName(table)} ADD COLUMN ${quoteName(name)} ${type}`);
  };
  ensure(item, "_commit", 'INTEGER REFERENCES "commits"("id")');
  if (!hasIds) return new Columns(writes, namespace, hasIds);
  ensure(version, "_item_full_hash", "TEXT");
  for (const { name, type } of columnsOf(connection, item)) {
    if (!isDataColumn(name)) continue;
    ensure(version, name, type);
    registerColumn(connection, namespace.id, name);
  }
  const columns = new Columns(writes, namespace, hasIds);
  if (hasWholeRows) deriveChanged(new ItemRows(columns));
  connection.exec(CORRECTIONS_SCHEMA);
  return columns;
}

/** With --full-versions, git-history does not say which columns changed. */
function deriveChanged(rows: ItemRows): void {
  const { connection, namespace, list } = rows.columns;
  const names = list.map(({ name }) => `, ${quoteName(name)}`).join("");
  const versions = connection.arrays(
    `select _id, _item${names} from ${quotedTables(namespace.name).version} order by _item, _id`,
  );
  let before: { item: SqlValue; cells: SqlValue[] } | undefined;
  const changes: [number, Column[]][] = [];
  for (const [id, item, ...cells] of versions) {
    const old = before?.item === item ? before.cells : undefined;
    const changed = list.filter(({ index }) => !old || !sameValue(old[index], cells[index]));
    changes.push([id as number, changed]);
    before = { item, cells };
  }
  // Only now: a query that is under way does not wait for the thread that may be writing.
  for (const [id, changed] of changes) rows.writeChanged(id, changed);
  rows.flushChanged();
}
