import { didYouMean } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { forgetCount } from "../counts.ts";
import { NoIndexError, NoTableError, NoViewError } from "../errors.ts";
import { findName, findObject, findTable, indexesOf, requireTable } from "../introspect.ts";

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
  const name = nameToDrop(connection, "table", table);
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
  connection.run(`DROP VIEW ${quoteName(nameToDrop(connection, "view", view))}`);
}

/** No near name is suggested: it would be one that the user never meant to delete. */
function nameToDrop(connection: Connection, type: "table" | "view", name: string): string {
  const object = findObject(connection, name);
  if (object?.type === type) return object.name;
  const [Missing, noun] = type === "table" ? [NoTableError, "Table"] : [NoViewError, "View"];
  throw new Missing(
    !object || object.type === "index"
      ? `${noun} "${name}" does not exist`
      : `"${name}" is a ${object.type}, not a ${type} - use drop-${object.type} to drop it`,
  );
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
      `No index named ${index} on table "${requireTable(connection, table)}".` +
        didYouMean(index, names),
    );
  }
}
