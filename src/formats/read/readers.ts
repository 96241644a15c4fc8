import { UsageError } from "../../base/errors.ts";
import { CsvReader } from "./csv.ts";
import { isCustom, readCustom } from "./custom.ts";
import type { Input } from "./input.ts";
import { JsonReader } from "./json.ts";
import { TOP } from "./path.ts";
import type { BufferReader, Format, ReadOptions } from "./reader.ts";
import { LineReader, textReader } from "./text.ts";

let yaml: typeof import("./yaml/read.ts") | undefined;
let xml: typeof import("./xml/read.ts") | undefined;

const TREES = ["json", "ndjson", "yaml", "xml"];

/** The reader of a format. Libraries are loaded on first use. */
export async function readerFor(
  format: Format,
  input: Input,
  options: ReadOptions,
): Promise<BufferReader> {
  if (isCustom(format)) return readCustom(format, input);
  refuseUnused(format, options);
  switch (format) {
    case "json":
      return new JsonReader(input, options);
    case "ndjson":
      return new JsonReader(input, { ...options, findPath: false });
    case "csv":
    case "tsv":
      return new CsvReader(input, format === "tsv" ? "\t" : ",", options);
    case "yaml":
      return (yaml ??= await import("./yaml/read.ts")).readYaml(input, options);
    case "xml":
      return (xml ??= await import("./xml/read.ts")).readXml(input, options);
    case "lines":
      return new LineReader(input, options.blankLines);
    case "text":
      return textReader([input.readText()]);
    case "html":
      return (await import("./grid/html.ts")).readHtml(input, options);
    case "xlsx":
      return (await import("./grid/xlsx.ts")).readXlsx(input, options);
  }
}

function refuseUnused(format: Format, options: ReadOptions): void {
  const { path, records = "list", pairs, sheet, delimiter } = options;
  const refuse = (option: string, formats: string): never => {
    const name = format === "lines" || format === "text" ? "plain text" : format.toUpperCase();
    throw new UsageError(`${option} is for ${formats}, not for ${name}.`);
  };
  if (sheet !== undefined && format !== "xlsx") refuse("--sheet", "xlsx");
  if (delimiter !== undefined && (format === "xlsx" || format === "html")) {
    refuse("--delimiter", "CSV");
  }
  if (TREES.includes(format)) return;
  if (pairs?.length) refuse("--pairs", "JSON, YAML and XML");
  if (records !== "list" && !(records === "object" && format === "html")) {
    refuse(`--records ${records}`, "JSON, YAML and XML");
  }
  if (path && path !== TOP && format !== "html") refuse("--path", "JSON, YAML, XML and HTML");
}
