// The tables of a search index, which are those of dogsheep-beta.
import type { Connection } from "../sqlite/connection.ts";
import { addColumn } from "../tables/create/add-column.ts";
import { createIndex } from "../tables/create/create-index.ts";
import { createTable } from "../tables/create/create-table.ts";

const COLUMNS = {
  type: "text",
  key: "text",
  title: "text",
  timestamp: "text",
  category: "integer",
  is_public: "integer",
  search_1: "text",
  search_2: "text",
  search_3: "text",
} as const;

/** Create what is missing of `categories` and `search_index`, but for their indexes. */
export function createSearchTables(connection: Connection): void {
  createTable(connection, "categories", { name: "text" }, { pk: "id", ignore: true });
  connection.run(
    "INSERT OR IGNORE INTO categories (id, name) VALUES (1, 'created'), (2, 'saved'), (3, 'received')",
  );
  createTable(connection, "search_index", COLUMNS, {
    pk: ["type", "key"],
    foreignKeys: [{ columns: "category", otherTable: "categories" }],
    notNull: ["is_public"],
    defaults: { is_public: "0" },
    ignore: true,
  });
  for (const [column, type] of Object.entries(COLUMNS)) {
    const notNullDefault = column === "is_public" ? "0" : undefined;
    addColumn(connection, "search_index", column, { type, notNullDefault, ignore: true });
  }
}

export function createFacetIndexes(connection: Connection): void {
  for (const column of ["timestamp", "category", "is_public"]) {
    createIndex(connection, "search_index", [column], { ifNotExists: true });
  }
}
