// Output that goes to a file.
import { UsageError } from "../../base/errors.ts";
import { statOrNull } from "../../base/stat.ts";
import { PendingFile } from "../../formats/write/file.ts";
import type { RowWriter } from "../../formats/write/row-writer.ts";
import { note } from "../streams.ts";

export async function writeParquet(
  path: string,
  columns: readonly string[],
  fill: (writer: RowWriter) => void,
): Promise<void> {
  if (isDatabase(path)) {
    throw new UsageError(`--parquet names the file to write, and ${path} is a SQLite database.`);
  }
  const { ParquetRowWriter } = await import("../../formats/write/parquet.ts");
  using file = new PendingFile(path);
  using writer = new ParquetRowWriter(file.write, columns, note);
  fill(writer);
  writer.end();
  file.commit();
}

const SIGNATURE = "SQLite format 3\0";

function isDatabase(path: string): boolean {
  if (!statOrNull(path)?.isFile) return false;
  using file = Deno.openSync(path);
  const start = new Uint8Array(SIGNATURE.length);
  file.readSync(start);
  return new TextDecoder().decode(start) === SIGNATURE;
}
