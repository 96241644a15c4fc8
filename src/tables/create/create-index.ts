import { UsageError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { alreadyExists } from "./create-table.ts";
import { findObject, requireColumns, requireTable } from "../introspect.ts";

/** A column of an index; `{ desc: "age" }` is in descending order. */
export type IndexedColumn = string | { desc: string };

/** How to create an index. */
export interface CreateIndexOptions {
  /** Default: `idx_TABLE_COLUMNS`. */
  name?: string;
  unique?: boolean;
  /** Do nothing if an index has that name. */
  ifNotExists?: boolean;
  /** If the name is taken, add `_2`, `_3` and so on. */
  findUniqueName?: boolean;
  /** Run ANALYZE on the index. */
  analyze?: boolean;
}

/** Create an index, and return its name. */
export function createIndex(
  connection: Connection,
  table: string,
  columns: readonly IndexedColumn[],
  options: CreateIndexOptions = {},
): string {
  if (columns.length === 0) throw new UsageError("An index needs at least one column.");
  const stored = requireTable(connection, table);
  const given = columns.map((column) => typeof column === "string" ? column : column.desc);
  // Checked here, because SQLite would index a misspelt name in double quotes as constant text.
  const terms = requireColumns(connection, stored, given)
    .map((column, i) => quoteName(column) + (typeof columns[i] === "string" ? "" : " desc"));
  const wanted = options.name ?? ["idx", table, ...given].join("_");
  return connection.transaction(() => {
    const name = options.findUniqueName ? freeName(connection, wanted) : wanted;
    const existing = findObject(connection, name);
    if (existing && !(options.ifNotExists && existing.type === "index")) {
      throw alreadyExists(existing);
    }
    if (!existing) {
      connection.run(
        `CREATE ${options.unique ? "UNIQUE " : ""}INDEX ${quoteName(name)}\n` +
          `    ON ${quoteName(stored)} (${terms.join(", ")})`,
      );
    }
    if (options.analyze) connection.run(`ANALYZE main.${quoteName(name)}`);
    return name;
  });
}

/** `wanted`, or else the first of `wanted_2`, `wanted_3` ... that no table, view or index has. */
export function freeName(connection: Connection, wanted: string): string {
  let name = wanted;
  for (let suffix = 2; findObject(connection, name); suffix++) name = `${wanted}_${suffix}`;
  return name;
}
