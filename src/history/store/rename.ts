// Gives stored columns their newest names, as if the renames had been known from the start.
import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { columnNames } from "../../tables/introspect.ts";
import { columnName, fold, keyName, namespaceTables, quotedTables } from "../names.ts";
import { findNamespace } from "../namespace.ts";
import type { Rename } from "../settings/decisions.ts";
import { dayName, type LayoutEntry, layoutEntry, storedName } from "./layout-entry.ts";

type Namespace = { id: number; name: string };

/** Make those of `renames` that the stored settings do not list yet. */
export function applyRenames(
  connection: Connection,
  namespace: Namespace,
  renames: readonly Rename[] = [],
): void {
  const made = findNamespace(connection, namespace.name)?.settings?.identity.renames?.length ?? 0;
  for (const [old, now] of renames.slice(made)) {
    const columns = columnNames(connection, namespace.name);
    const [from, taken] = [old, now].map((key) =>
      columns.find((name) => fold(name) === fold(columnName(key)))
    );
    if (from === undefined) continue;
    if (taken !== undefined && taken !== from) {
      throw new StrataError(
        `"${old}" and "${now}" are stored as two columns already. Add --rebuild to make them one.`,
      );
    }
    renameColumn(connection, namespace, from, columnName(now));
  }
}

function renameColumn(
  connection: Connection,
  namespace: Namespace,
  from: string,
  to: string,
): void {
  const { item, version } = namespaceTables(namespace.name);
  const hasItems = columnNames(connection, item).includes("_item_id");
  // They spell the old name out, and are remade before the transaction ends.
  const { timeline, lifespan } = quotedTables(namespace.name);
  if (hasItems) connection.exec(`DROP VIEW IF EXISTS ${timeline}; DROP VIEW IF EXISTS ${lifespan}`);
  for (const table of hasItems ? [item, version] : [item]) {
    connection.exec(
      `ALTER TABLE ${quoteName(table)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`,
    );
  }
  const { id } = namespace;
  if (hasItems) {
    connection.run("update columns set name = ? where namespace = ? and name = ?", [to, id, from]);
  }
  const layouts = connection.all<{ commit_id: number; layout: string }>(
    "select commit_id, layout from _strata_commits where namespace = ? and layout is not null",
    [id],
  );
  for (const { commit_id, layout } of layouts) {
    const entries = (JSON.parse(layout) as LayoutEntry[]).map((entry) =>
      storedName(entry) === from ? layoutEntry(to, dayName(entry) ?? keyName(from)) : entry
    );
    connection.run(
      "update _strata_commits set layout = ? where namespace = ? and commit_id = ?",
      [JSON.stringify(entries), id, commit_id],
    );
  }
}
