import { InputError, messageOf, type Note, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { filesUnder } from "../formats/read/folder.ts";
import { inFile } from "../formats/read/open.ts";
import type { Connection } from "../sqlite/connection.ts";
import { factCalled, type FileSettings, StoredFile } from "./file-facts.ts";
import type { InsertOptions, InsertResult } from "../tables/insert/options.ts";
import { RowWriter } from "../tables/insert/row-writer.ts";

/** Which facts about each file are stored, and how. */
export interface InsertFilesOptions
  extends FileSettings, Pick<InsertOptions, "pk" | "alter" | "replace" | "upsert" | "note"> {
  /** Each is a fact, such as `sha256`, or `column:fact`. */
  columns?: readonly string[];
  /** With no `columns`, store `content_text` in place of `content`. */
  text?: boolean;
  progress?: (done: number, total: number) => void;
}

/** Add a row for each file, and for each file under each folder. `-` is standard input. */
export function insertFiles(
  connection: Connection,
  table: string,
  paths: readonly string[],
  options: InsertFilesOptions = {},
): InsertResult {
  const { alter, replace, upsert, progress, note } = options;
  let { columns = [], pk } = options;
  if (columns.length === 0) {
    columns = ["path", options.text ? "content_text" : "content", "size"];
    if (!pk?.length) pk = "path";
  }
  const facts = new Map(columns.map((column) => {
    const colon = column.lastIndexOf(":");
    const fact = factCalled(column.slice(colon + 1), paths.includes("-"));
    return [colon < 0 ? column : column.slice(0, colon), fact];
  }));
  const keys = [...facts.keys()];
  const files = paths.flatMap((path) => expand(path, connection.path, note));
  using writer = new RowWriter(connection, table, { pk, alter, replace, upsert, note });
  for (const [done, path] of files.entries()) {
    progress?.(done, files.length);
    const file = new StoredFile(path, options);
    let values;
    try {
      values = Array.from(facts.values(), (fact) => fact(file));
    } catch (error) {
      if (error instanceof InputError && !file.isStdin && error.message.includes("--encoding")) {
        throw inFile(`Could not read file '${Deno.realPathSync(path)}' as text`, error);
      }
      const known = error instanceof StrataError ? error : new InputError(messageOf(error));
      throw inFile(file.isStdin ? "standard input" : path, known);
    }
    writer.write({ keys, values });
  }
  return writer.finish();
}

function expand(given: string, database: string, note?: Note): string[] {
  if (given === "-") return [given];
  const info = statOrNull(given);
  if (!info) {
    // A shell passes on a pattern that matches nothing, which is no reason to stop a script.
    note?.(`'${given}' does not exist, and is left out`);
    return [];
  }
  if (!info.isDirectory) return [tidy(given)];
  // The database may lie in the folder that it stores.
  const own = statOrNull(database) ? tidy(Deno.realPathSync(database)) : undefined;
  const folder = tidy(Deno.realPathSync(given));
  return filesUnder(given)
    .filter((path) => `${folder}/${path}`.replace(/-(journal|wal|shm)$/, "") !== own)
    .map((path) => tidy(`${given}/${path}`));
}

/** One file has one path, and so one primary key, whether it is given as `./a//b` or `a/b`. */
function tidy(path: string): string {
  const slashed = Deno.build.os === "windows" ? path.replace(/(?<!^\\?)\\/g, "/") : path;
  const short = slashed.replace(/\/(\.?\/)+/g, "/").replace(/^\.\//, "");
  return short === "-" ? "./-" : short;
}
