// The tables of a history. Those that git-history has keep its names and columns.
import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { columnNames, findObject } from "../../tables/introspect.ts";
import { fold, quotedTables, tableNames } from "../names.ts";
import { findNamespace, hasTable, type StoredNamespace } from "../namespace.ts";
import type { RecordOptions } from "../options.ts";

/** The tables that all namespaces share, with the columns by which we know them as ours. */
const SHARED_TABLES = {
  namespaces: ["id", "name"],
  commits: ["id", "namespace", "hash", "commit_at"],
  columns: ["id", "namespace", "name"],
};

const SHARED_SCHEMA = `
CREATE TABLE IF NOT EXISTS "namespaces" (
   "id" INTEGER PRIMARY KEY,
   "name" TEXT
);
CREATE UNIQUE INDEX IF NOT EXISTS "idx_namespaces_name" ON "namespaces" ("name");
CREATE TABLE IF NOT EXISTS "commits" (
   "id" INTEGER PRIMARY KEY,
   "namespace" INTEGER REFERENCES "namespaces"("id"),
   "hash" TEXT,
   "commit_at" TEXT
);
CREATE UNIQUE INDEX IF NOT EXISTS "idx_commits_namespace_hash" ON "commits" ("namespace", "hash");
CREATE TABLE IF NOT EXISTS "_strata" (
   "namespace" INTEGER PRIMARY KEY REFERENCES "namespaces"("id"),
   "format" INTEGER,
   "kind" TEXT,
   "file" TEXT,
   "options" TEXT,
   "bookmark" TEXT
);
CREATE TABLE IF NOT EXISTS "_strata_commits" (
   "namespace" INTEGER REFERENCES "namespaces"("id"),
   "commit_id" INTEGER REFERENCES "commits"("id"),
   "seconds" INTEGER,
   "newest" INTEGER,
   "present" INTEGER,
   "added" INTEGER,
   "changed" INTEGER,
   "removed" INTEGER,
   "layout" TEXT,
   PRIMARY KEY ("namespace", "commit_id")
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS "idx__strata_commits_layout"
   ON "_strata_commits" ("namespace", "commit_id", "layout") WHERE "layout" IS NOT NULL;`;

function itemSchema(namespace: string): string {
  const { item, version, changed, presence } = quotedTables(namespace);
  return `
CREATE TABLE IF NOT EXISTS ${item} (
   "_id" INTEGER PRIMARY KEY,
   "_item_id" TEXT,
   "_commit" INTEGER REFERENCES "commits"("id")
);
CREATE UNIQUE INDEX IF NOT EXISTS ${indexName(namespace, "_item_id")} ON ${item} ("_item_id");
CREATE TABLE IF NOT EXISTS ${version} (
   "_id" INTEGER PRIMARY KEY,
   "_item" INTEGER REFERENCES ${item}("_id"),
   "_version" INTEGER,
   "_commit" INTEGER REFERENCES "commits"("id"),
   "_item_full_hash" TEXT
);
CREATE INDEX IF NOT EXISTS ${indexName(namespace, "version__item")} ON ${version} ("_item");
CREATE TABLE IF NOT EXISTS "columns" (
   "id" INTEGER PRIMARY KEY,
   "namespace" INTEGER REFERENCES "namespaces"("id"),
   "name" TEXT
);
CREATE UNIQUE INDEX IF NOT EXISTS "idx_columns_namespace_name" ON "columns" ("namespace", "name");
CREATE TABLE IF NOT EXISTS ${changed} (
   "item_version" INTEGER REFERENCES ${version}("_id"),
   "column" INTEGER REFERENCES "columns"("id"),
   PRIMARY KEY ("item_version", "column")
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS ${presence} (
   "_item" INTEGER REFERENCES ${item}("_id"),
   "_from_commit" INTEGER REFERENCES "commits"("id"),
   "_to_commit" INTEGER REFERENCES "commits"("id"),
   PRIMARY KEY ("_item", "_from_commit")
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS ${indexName(namespace, "presence_span")}
   ON ${presence} (${STAY_DIGITS}, "_from_commit", "_to_commit");
CREATE TABLE IF NOT EXISTS "_strata_sources" (
   "namespace" INTEGER REFERENCES "namespaces"("id"),
   "version" INTEGER,
   "sources" TEXT,
   PRIMARY KEY ("namespace", "version")
) WITHOUT ROWID;`;
}

/**
 * The digits in a stay's length, null while it lasts. A stay with n digits that covers a commit
 * began less than 10^n commits before it, so an index on this finds all such stays without a scan.
 */
export const STAY_DIGITS = `length("_to_commit" - "_from_commit")`;

function recordSchema(namespace: string): string {
  return `
CREATE TABLE IF NOT EXISTS ${quoteName(namespace)} (
   "_commit" INTEGER REFERENCES "commits"("id")
);`;
}

function indexName(namespace: string, rest: string): string {
  return quoteName(`idx_${namespace}_${rest}`);
}

/** Make whatever a namespace's tables lack, and return its id. */
export function createNamespace(connection: Connection, name: string, hasIds: boolean): number {
  connection.exec(SHARED_SCHEMA + (hasIds ? itemSchema(name) : recordSchema(name)));
  connection.run("insert or ignore into namespaces (name) values (?)", [name]);
  return connection.value<number>("select id from namespaces where name = ?", [name])!;
}

/** The index that finds an item by its id columns or, with no ids, a commit's records. */
export function createLookupIndex(connection: Connection, namespace: string, ids: string[]): void {
  const [suffix, columns] = ids.length > 0 ? ["_ids", ids] : ["_commit", ["_commit"]];
  connection.exec(
    `CREATE INDEX IF NOT EXISTS ${indexName(namespace, suffix)}
   ON ${quoteName(namespace)} (${quoteNames(columns)})`,
  );
}

/**
 * Get a namespace ready to be written, and return what a run carries on from, if anything.
 * `hasStored` is also true of a history that a rebuild has just cleared.
 */
export function claimNamespace(
  connection: Connection,
  name: string,
  { ids = [], rebuild }: RecordOptions,
): { stored?: StoredNamespace; hasStored: boolean } {
  const stored = findNamespace(connection, name);
  const hasStored = stored?.last !== undefined;
  if (hasStored && !rebuild) return { stored, hasStored };
  if (hasStored) clearNamespace(connection, stored);
  checkNamesAreFree(connection, name, ids.length > 0);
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
  const wanted = hasIds ? Object.values(tableNames(name)) : [name];
  const taken = wanted.find((table) => hasTable(connection, table));
  if (taken === undefined) return;
  throw new StrataError(
    `${connection.path} already has "${taken}", which is not part of this history. ` +
      "Choose another name with --namespace.",
  );
}

/** Remove everything that a namespace holds. */
function clearNamespace(connection: Connection, { id, name }: StoredNamespace): void {
  const hasIds = columnNames(connection, name).includes("_item_id");
  for (const table of hasIds ? Object.values(tableNames(name)).reverse() : [name]) {
    const type = findObject(connection, table)?.type;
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
    if (hasTable(connection, table)) {
      connection.run(`delete from ${table} where namespace = ?`, [id]);
    }
  }
}
