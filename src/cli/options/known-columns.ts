import { didYouMean } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { findColumn, findObject, tableNames } from "../../tables/introspect.ts";
import { note } from "../streams.ts";

/**
 * An option's uses that name one of `columns`. The others are passed over with a note, as
 * sqlite-utils passes over them, so that a script can drop or rename a column on every run.
 */
export function forKnownColumns<Use extends string | readonly string[]>(
  option: string,
  uses: readonly Use[],
  columns: readonly string[],
  noun = "column",
): Use[] {
  return uses.filter((use) => {
    const name = typeof use === "string" ? use : use[0];
    if (findColumn(name, columns) !== undefined) return true;
    note(
      `${option} is ignored for "${name}": there is no such ${noun}.${didYouMean(name, columns)}`,
    );
    return false;
  });
}

/** For the listings that leave out a table which does not exist. */
export function noteMissingTables(connection: Connection, tables: readonly string[]): void {
  for (const name of tables.filter((name) => !findObject(connection, name))) {
    note(`there is no table "${name}".${didYouMean(name, tableNames(connection))}`);
  }
}
