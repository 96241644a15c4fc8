import { didYouMean } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { forgetCount } from "../upkeep/counts.ts";
import { NoIndexError } from "../errors.ts";
import {
  findName,
  findObject,
  findTable,
  indexesOf,
  requireTable,
  requireView,
} from "../introspect.ts";

/** For an operation on something that may not exist. */
export interface IgnoreOptions {
  /** Do nothing if it does not exist. */
  ignore?: boolean;
}

/** Drop a table with its rows, indexes, triggers and cached count. */
export function dropTable(
  connection: Connection,
  table: string,
  { ignore }: IgnoreOptions = {},
): void {
  if (ignore && findTable(connection, table) === undefined) return;
  const name = requireTable(connection, table);
  connection.transaction(() => {
    connection.run(`DROP TABLE ${quoteName(name)}`);
    forgetCount(connection, name);
  });
}

export function dropView(
  connection: Connection,
  view: string,
  { ignore }: IgnoreOptions = {},
): void {
  if (ignore && findObject(connection, view)?.type !== "view") return;
  connection.run(`DROP VIEW ${quoteName(requireView(connection, view))}`);
}

export function dropIndex(
  connection: Connection,
  table: string,
  index: string,
  { ignore }: IgnoreOptions = {},
): void {
  const names = indexesOf(connection, table).map(({ name }) => name);
  if (findName(index, names) !== undefined) connection.run(`DROP INDEX ${quoteName(index)}`);
  else if (!ignore) {
    throw new NoIndexError(
      `Table "${requireTable(connection, table)}" has no index "${index}".` +
        didYouMean(index, names),
    );
  }
}
