import { parse } from "node:path";
import { Connection } from "../sqlite/connection.ts";
import { BusyError } from "../sqlite/error.ts";
import { findTable } from "../tables/introspect.ts";
import type { DatabaseFile } from "./settings.ts";

/** Check that each file is a database, and name it after its stem: `data`, `data_2`. */
export function databaseFiles(paths: readonly string[]): DatabaseFile[] {
  const files: DatabaseFile[] = [];
  for (const given of paths) {
    const path = Deno.realPathSync(given);
    if (files.some((file) => file.path === path)) continue;
    const searchable = inspect(given);
    const stem = parse(given).name;
    let name = stem;
    for (let n = 2; files.some((file) => file.name === name); n++) name = `${stem}_${n}`;
    files.push({ name, path, searchable });
  }
  return files;
}

export function hasSearchIndex(connection: Connection): boolean {
  return findTable(connection, "search_index_fts") !== undefined;
}

/** Whether a file has a search index. Throws if it is no database. */
function inspect(path: string): boolean {
  using connection = new Connection(path, { readonly: true, busyTimeout: 0 });
  try {
    return hasSearchIndex(connection);
  } catch (error) {
    // Whoever holds the lock is writing a database.
    if (!(error instanceof BusyError)) throw error;
    return false;
  }
}
