// The tables of a history. Those that git-history has keep its names and columns.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { quotedTables, STAY_DIGITS } from "../names.ts";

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
CREATE INDEX IF NOT EXISTS "idx__strata_commits_seconds" ON "_strata_commits" ("namespace", "seconds");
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
