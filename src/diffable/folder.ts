// Reading the files of a dumped folder.
import { InputError, messageOf, StrataError } from "../base/errors.ts";
import type { Value } from "../base/value.ts";
import { parseJson } from "../formats/read/json-value.ts";
import { inFile, openInput } from "../formats/read/open.ts";
import { DumpedTable } from "./dumped-table.ts";
import { Suffix } from "./metadata.ts";

const DESCRIBING = [Suffix.table, Suffix.view, Suffix.shadow];

/** The names of the files that describe a table or view. */
export function describingFiles(folder: string): string[] {
  return Array.from(Deno.readDirSync(folder), ({ name }) => name)
    .filter((name) => DESCRIBING.some((suffix) => name.endsWith(suffix)))
    .sort();
}

/** The .ndjson file that goes with a describing file. */
export function rowsPath(describingPath: string): string {
  return describingPath.replace(/\.\w+\.json$/, Suffix.rows);
}

/** Parse a whole file, and name it in any error. */
export function parseFile<T>(path: string, parse: (text: string) => T): T {
  try {
    return parse(Deno.readTextFileSync(path));
  } catch (error) {
    throw inFile(path, error);
  }
}

export function readTable(path: string): DumpedTable {
  return parseFile(path, DumpedTable.parse);
}

/** Give each parsed line to `take`. A failure, in either, is reported with its file and line. */
export async function forEachRow(path: string, take: (row: Value) => void): Promise<void> {
  using input = await openInput(path);
  for (let number = 1, line; (line = input.readLine()) !== null; number++) {
    try {
      if (line.trim() !== "") take(parseJson(line));
    } catch (cause) {
      if (!(cause instanceof StrataError)) throw cause;
      const message = messageOf(cause).replace(/^line 1: /, "");
      throw new InputError(`${path}: line ${number}: ${message}`, { cause });
    }
  }
}
