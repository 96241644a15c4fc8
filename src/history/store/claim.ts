// Takes a namespace's names for a history, without touching what is somebody else's.
import { type Note, StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { detectFts } from "../../tables/fts/detect.ts";
import { disableFts } from "../../tables/fts/fts.ts";
import { columnNames, findObject } from "../../tables/introspect.ts";
import { fold, namespaceTables } from "../names.ts";
import { findNamespace, type StoredNamespace } from "../namespace.ts";
import type { Settled } from "../settings/settle.ts";
import { skippedTable } from "./skip-log.ts";

/** The tables that all namespaces share, with the columns by which we know them as ours. */
const SHARED_TABLES = {
  namespaces: ["id", "name"],
  commits: ["id", "namespace", "hash", "commit_at"],
  columns: ["id", "namespace", "name"],
};

/**
 * Get a namespace ready to be written, and return what a run carries on from, if anything.
 * `hasStored` is also true of a history that a rebuild has just cleared.
 */
export function claimNamespace(
  connection: Connection,
  { namespace: name, items, rebuild, note }: Settled,
): { stored?: StoredNamespace; hasStored: boolean } {
  const stored = findNamespace(connection, name);
  const hasStored = stored?.last !== undefined;
  if (hasStored && !rebuild) return { stored, hasStored };
  if (hasStored) clearNamespace(connection, stored, note);
  checkNamesAreFree(connection, name, items.hasItems);
  return { hasStored };
}

/** Stop before a new history is mixed into tables that are somebody else's. */
function checkNamesAreFree(connection: Connection, name: string, hasIds: boolean): void {
  if (name === "" || /^(_strata|sqlite_)/i.test(name) || Object.hasOwn(SHARED_TABLES, fold(name))) {
    throw new StrataError(`"${name}" cannot be a namespace. Choose another with --namespace.`);
  }
  for (const [table, needed] of Object.entries(SHARED_TABLES)) {
    const columns = columnNames(connection, table);
    if (columns.length > 0 && !needed.every((column) => columns.includes(column))) {
      throw new StrataError(
        `${connection.path} has its own table "${table}", and a history needs that name. ` +
          "Use another database.",
      );
    }
  }
  const wanted = hasIds ? Object.values(namespaceTables(name)) : [name];
  const taken = wanted.find((table) => findObject(connection, table));
  if (taken === undefined) return;
  throw new StrataError(
    `${connection.path} already has "${taken}", which is not part of this history. ` +
      "Choose another name with --namespace.",
  );
}

/** Remove everything that a namespace holds. */
function clearNamespace(connection: Connection, { id, name }: StoredNamespace, note?: Note): void {
  const hasIds = columnNames(connection, name).includes("_item_id");
  const tables = hasIds ? Object.values(namespaceTables(name)).reverse() : [name];
  for (const table of [skippedTable(connection, name) ?? [], tables].flat()) {
    const type = findObject(connection, table)?.type;
    if (type === "table" && detectFts(connection, table)) {
      // It would go on pointing at row ids that now mean other items.
      disableFts(connection, table);
      note?.(`--rebuild drops the full-text index of "${table}"; enable-fts makes it again.`);
    }
    if (type) connection.exec(`DROP ${type} ${quoteName(table)}`);
  }
  for (
    const table of [
      "_strata_corrections",
      "_strata_sources",
      "_strata_commits",
      "_strata",
      "columns",
      "commits",
    ]
  ) {
    if (findObject(connection, table)) {
      connection.run(`delete from ${table} where namespace = ?`, [id]);
    }
  }
}
