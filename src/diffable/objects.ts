import { StrataError } from "../base/errors.ts";
import { jsonText } from "../base/json-text.ts";
import { statOrNull } from "../base/stat.ts";
import { OutputBuffer, type Sink } from "../formats/write/output-buffer.ts";
import { forEachRow, readTable } from "./folder.ts";
import { Suffix } from "./metadata.ts";

/** Write the rows of a dumped .ndjson file as JSON objects, laid out as sqlite-diffable does it. */
export async function writeObjects(
  path: string,
  sink: Sink,
  { array = false } = {},
): Promise<void> {
  if (!path.endsWith(Suffix.rows)) throw new StrataError(`${path} is not a ${Suffix.rows} file.`);
  const metadataPath = path.slice(0, -Suffix.rows.length) + Suffix.table;
  if (!statOrNull(metadataPath)) {
    throw new StrataError(`The column names are in ${metadataPath}, which is missing.`);
  }
  const table = readTable(metadataPath);
  const out = new OutputBuffer(sink);
  let separator = "\n";
  if (array) out.text("[");
  await forEachRow(path, (row) => {
    const object = new Map(table.aligned(row).map((value, i) => [table.columns[i], value]));
    out.text(separator + jsonText(object, { ascii: true }));
    out.endRow();
    if (array) separator = ",\n";
  });
  out.text(array ? "\n]\n" : "\n");
  out.flush();
}
