// Several files as tables named after them, for `memory`.
import { UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { isCustom } from "../formats/read/custom.ts";
import { stemOf } from "../formats/read/folder.ts";
import { formatOfName } from "../formats/read/format.ts";
import { uniqueNames } from "../formats/read/names.ts";
import { openRecords } from "../formats/read/open.ts";
import type { Format } from "../formats/read/reader.ts";
import type { Connection } from "../sqlite/connection.ts";
import { quoteName } from "../sqlite/quote.ts";
import { alreadyExists, createTable } from "../tables/create/create-table.ts";
import { findName, findObject } from "../tables/introspect.ts";
import { loadFile } from "./load-file.ts";
import type { LoadOptions, QueryLoadOptions } from "./options.ts";

const HEADED_FORMATS: FileToLoad["format"][] = ["csv", "tsv", "xlsx", "html"];

export interface FileToLoad {
  /** `-` is standard input. */
  path: string;
  format?: LoadOptions["format"];
}

/** Understand `data.csv`, `data.txt:nl`, `-` and `stdin`. */
export function parseFileWord(word: string): FileToLoad {
  const [, before, suffix = ""] = /^(.+):([\w-]+)$/s.exec(word) ?? [];
  const format = formatCalled(suffix.toLowerCase());
  const path = format ? before : word;
  return { path: path === "stdin" ? "-" : path, format };
}

function formatCalled(name: string): FileToLoad["format"] {
  if (name === "nl") return "ndjson";
  const given = name as Parameters<typeof isCustom>[0];
  return name === "parquet" ? name : isCustom(given) ? given : formatOfName(`.${name}`);
}

/** Load each file into a new table, with the views t1, t2 ... and t. It is one transaction. */
export async function loadAsTables(
  connection: Connection,
  files: readonly FileToLoad[],
  options: QueryLoadOptions = {},
): Promise<void> {
  if (files.filter(({ path }) => path === "-").length > 1) {
    throw new UsageError("Standard input can be read only once.");
  }
  const tables = uniqueNames(files.map(({ path }) => path === "-" ? "stdin" : stemOf(path)));
  using transaction = connection.begin();
  for (const [i, { path, format = options.format }] of files.entries()) {
    const table = tables[i];
    const existing = findObject(connection, table);
    if (existing) throw alreadyExists(existing);
    const note = (message: string): void =>
      options.note?.(files.length > 1 ? `${path}: ${message}` : message);
    await loadFile(connection, table, path, { ...options, format, note, alter: true });
    if (!findObject(connection, table)) {
      await createFromHeader(connection, table, { path, format }, options);
    }
    for (const view of i === 0 ? ["t1", "t"] : [`t${i + 1}`]) {
      if (findName(view, tables) !== undefined || findObject(connection, view)) continue;
      connection.run(`CREATE VIEW ${quoteName(view)} AS select * from ${quoteName(table)}`);
    }
  }
  transaction.commit();
}

/** A table with no rows still has columns that a query may name. */
async function createFromHeader(
  connection: Connection,
  table: string,
  { path, format = formatOfName(path) }: FileToLoad,
  options: Omit<LoadOptions, "format">,
): Promise<void> {
  if (HEADED_FORMATS.includes(format) && statOrNull(path)?.isFile) {
    using file = await openRecords(path, { ...options, format: format as Format, note: undefined });
    const columns = (file.columns ?? []).map((name) => [name, "text"] as const);
    if (columns.length > 0) return createTable(connection, table, columns);
  }
  options.note?.(`there are no rows for the table "${table}", so it was not made`);
}
