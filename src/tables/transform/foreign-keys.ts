// Adding foreign keys to tables that exist, and indexing them.
import type { Note } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { createIndex } from "../create/create-index.ts";
import { AlreadyExistsError } from "../errors.ts";
import {
  type ForeignKeyOptions,
  keyOwner,
  type Names,
  resolveForeignKey,
} from "../create/foreign-key-spec.ts";
import { foreignKeysOf, indexesOf, ordinaryTableNames, requireTable } from "../introspect.ts";
import { sameLink, sameNames } from "./key-checks.ts";
import { transform } from "./transform.ts";

/** What a new foreign key refers to, and its actions. What is left out is guessed. */
export interface AddForeignKeyOptions extends Omit<ForeignKeyOptions, "columns"> {
  /** Do nothing if the key exists. */
  ignore?: boolean;
  /** Hears of rows that refer to nothing. */
  note?: Note;
}

/** A foreign key with the table that gets it. */
export type TableForeignKey =
  | readonly [table: string, columns: Names, otherTable: string, otherColumns?: Names]
  | ForeignKeyOptions & { table: string };

/** Add a foreign key on one column or several. */
export function addForeignKey(
  connection: Connection,
  table: string,
  columns: Names,
  options: AddForeignKeyOptions = {},
): void {
  const key = resolveForeignKey(connection, keyOwner(connection, table), { ...options, columns });
  if (!foreignKeysOf(connection, table).some((other) => sameLink(other, key))) {
    transform(connection, table, { addForeignKeys: [key], note: options.note });
  } else if (!options.ignore) {
    const [from, to] = [key.columns, key.otherColumns].map((names) => names.join(", "));
    throw new AlreadyExistsError(
      `Foreign key already exists for ${from} => ${key.otherTable}.${to}`,
    );
  }
}

/** Add foreign keys in one transaction, rebuilding each table once. Existing ones are skipped. */
export function addForeignKeys(
  connection: Connection,
  keys: readonly TableForeignKey[],
  { note }: Pick<AddForeignKeyOptions, "note"> = {},
): void {
  const specs = keys.map((key) =>
    "table" in key
      ? key
      : { table: key[0], columns: key[1], otherTable: key[2], otherColumns: key[3] }
  );
  connection.transaction(() => {
    const byTable = Map.groupBy(specs, ({ table }) => requireTable(connection, table));
    for (const [table, addForeignKeys] of byTable) {
      transform(connection, table, { addForeignKeys, note });
    }
  });
}

/** Give an index to each foreign key that has none. */
export function indexForeignKeys(connection: Connection): void {
  connection.transaction(() => {
    for (const table of ordinaryTableNames(connection)) {
      for (const { columns } of foreignKeysOf(connection, table)) {
        if (isIndexed(connection, table, columns)) continue;
        createIndex(connection, table, columns, { findUniqueName: true });
      }
    }
  });
}

function isIndexed(connection: Connection, table: string, columns: string[]): boolean {
  return indexesOf(connection, table).some((index) =>
    !index.partial && sameNames(index.columns.map((name) => name ?? ""), columns)
  );
}
