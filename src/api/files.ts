// The readers, for JavaScript that wants ordinary objects.
import { toObject, toPlain, toRecord } from "../base/plain.ts";
import type { DataRecord } from "../base/value.ts";
import type { ReadOptions, RecordReader } from "../formats/read/reader.ts";
import { flattener } from "../formats/read/refine.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { InsertResult } from "../tables/insert/options.ts";
import type { LoadOptions } from "../loading/load-file.ts";
import type { Rows } from "../tables/rows/query-rows.ts";
import { pathOf } from "./connect.ts";
import { known } from "./known-options.ts";

/** A file's path or URL, `-` for standard input, or its content. */
export type FileSource = string | URL | Uint8Array;

/**
 * Read a CSV, TSV, JSON, NDJSON, YAML or XML file as objects, one at a time. The cells of CSV are
 * text, unless `types` says otherwise. The file is closed when the iteration ends.
 *
 * @example
 * ```ts
 * const csv = new TextEncoder().encode("id;name\n1;Rex\n");
 * (await rowsFromFile(csv)).toArray(); // => [{ id: "1", name: "Rex" }]
 * ```
 */
export async function rowsFromFile<R = Record<string, unknown>>(
  source: FileSource,
  options: ReadOptions = {},
): Promise<Rows<R>> {
  known.read(options);
  if (source instanceof Uint8Array) {
    const { openBuffer } = await import("../formats/read/buffer.ts");
    return objectsOf(await openBuffer(source, options));
  }
  const { openRecords } = await import("../formats/read/open.ts");
  const file = await openRecords(pathOf(source), options);
  return objectsOf(file, file);
}

function* objectsOf<R>(reader: RecordReader, file?: Disposable): Rows<R> {
  using _closed = file;
  for (let record; (record = reader.next());) yield plainObject(record) as R;
}

function plainObject({ keys, values }: DataRecord): Record<string, unknown> {
  return toObject(keys, values.map(toPlain));
}

/**
 * Bring the values of nested objects to the top level.
 *
 * @example
 * ```ts
 * flatten({ id: 1, home: { city: "Oslo" } }); // => { id: 1, home_city: "Oslo" }
 * ```
 */
export function flatten(row: object): Record<string, unknown> {
  return plainObject(flattener()(toRecord(row)));
}

export async function importFile(
  connection: Connection,
  table: string,
  source: FileSource,
  options: LoadOptions,
): Promise<InsertResult> {
  const { loadFile } = await import("../loading/load-file.ts");
  if (!(source instanceof Uint8Array)) return loadFile(connection, table, pathOf(source), options);
  // The loader reads a CSV file twice, by its path.
  const path = await Deno.makeTempFile({ prefix: "strata-" });
  try {
    await Deno.writeFile(path, source);
    return await loadFile(connection, table, path, { name: "the data", ...options });
  } finally {
    await Deno.remove(path);
  }
}
