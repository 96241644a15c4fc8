// Rows as JSON and CSV, with Datasette's parameters.
import { jsonText } from "../base/json-text.ts";
import { fromPlain } from "../base/plain.ts";
import { type Value, WholeFloat } from "../base/value.ts";
import { cellText } from "../formats/write/cell-text.ts";
import { CsvWriter } from "../formats/write/csv.ts";
import { JsonWriter } from "../formats/write/json.ts";
import type { Sink } from "../formats/write/output-buffer.ts";
import { uniqueNames } from "../formats/read/names.ts";
import type { RowWriter } from "../formats/write/row-writer.ts";
import { type Html, html } from "./views/html.ts";
import { PageError } from "./views/page-error.ts";
import type { Changes } from "./views/urls.ts";
import type { Visit } from "./visit.ts";

export interface Export {
  /** Names a downloaded file. */
  name: string;
  columns: string[];
  rows: Value[][];
  /** Each row's key, for `_shape=object`. */
  keys?: Value[];
  /** More members for the object that holds the rows. */
  about?(): Record<string, unknown>;
}

/** JSON has no word for infinity, but every parser reads this number as it. */
class JsonInfinity extends WholeFloat {
  override toString(): string {
    return this.value < 0 ? "-1e999" : "1e999";
  }
}

/** Whether the format is one row on each line, so that more rows can be appended. */
export function isLineBased(visit: Visit): boolean {
  return visit.format === "csv" || visit.flag("_nl");
}

export function exportRows(visit: Visit, data: Export): Response {
  if (visit.format === "blob") throw new PageError(404, "Only a row's page has .blob files.");
  const response = visit.format === "csv" ? csvResponse(visit, data) : shapedJson(visit, data);
  if (visit.flag("_dl")) download(response, `${data.name}.${visit.format}`);
  return response;
}

/** Ask the browser to save the response. */
export function download(response: Response, fileName: string): Response {
  const ascii = fileName.replace(/[^\w.-]/g, "_");
  const encoded = encodeURIComponent(fileName.toWellFormed().replace(/[\p{Cc}/\\'()*]/gu, "_"));
  const disposition = `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`;
  response.headers.set("content-disposition", disposition);
  return response;
}

/** Takes plain objects, and keeps numbers exact. */
export function jsonResponse(value: unknown): Response {
  const headers = { "content-type": "application/json; charset=utf-8" };
  return new Response(jsonText(finite(fromPlain(value))), { headers });
}

export function exportLinks(visit: Visit, csvChanges: Changes = {}): Html {
  return html`
    <a class="button" href="${visit.link({}, "json")}">JSON</a>
    <a class="button" href="${visit.link({ ...csvChanges, _dl: "on" }, "csv")}">CSV</a>
  `;
}

function csvResponse(visit: Visit, { columns, rows }: Export): Response {
  const headers = visit.query.get("_header") !== "off";
  const blob = written(
    rows,
    (sink) => new CsvWriter(sink, columns, { spreadsheet: true, headers }),
  );
  // Without a header these rows continue others, where a byte order mark would be data.
  return new Response(headers ? blob : blob.slice(3), {
    headers: { "content-type": "text/csv; charset=utf-8" },
  });
}

function shapedJson(visit: Visit, { columns, rows, keys, about }: Export): Response {
  const shape = visit.query.get("_shape") ?? "objects";
  if (visit.flag("_nl")) {
    const options = { lines: true, arrays: shape === "arrays" };
    const finiteRows = rows.map((row) => row.map(finite));
    return new Response(written(finiteRows, (sink) => new JsonWriter(sink, columns, options)), {
      headers: { "content-type": "application/x-ndjson; charset=utf-8" },
    });
  }
  const names = uniqueNames(columns, String);
  const objects = rows.map((row) => new Map(names.map((name, i) => [name, row[i]])));
  switch (shape) {
    case "objects":
      return jsonResponse({ ok: true, columns: names, rows: objects, ...about?.() });
    case "arrays":
      return jsonResponse({ ok: true, columns, rows, ...about?.() });
    case "array":
      return jsonResponse(objects);
    case "arrayfirst":
      return jsonResponse(rows.map((row) => row[0]));
    case "object":
      if (!keys) throw new PageError(400, "_shape=object needs rows that have a primary key.");
      return jsonResponse(new Map(objects.map((object, i) => [cellText(keys[i]), object])));
    default:
      throw new PageError(400, "_shape must be objects, arrays, array, arrayfirst or object.");
  }
}

function written(rows: Value[][], open: (sink: Sink) => RowWriter): Blob {
  const chunks: BlobPart[] = [];
  const writer = open((bytes) => chunks.push(bytes.slice()));
  for (const row of rows) writer.write(row);
  writer.end();
  return new Blob(chunks);
}

function finite(value: Value): Value {
  if (value === Infinity || value === -Infinity) return new JsonInfinity(value);
  if (Array.isArray(value)) return value.map(finite);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [key, finite(item)]));
  return value;
}
