import { UsageError } from "../../base/errors.ts";
import { CsvReader } from "./csv.ts";
import { readCustom } from "./custom.ts";
import type { Input } from "./input.ts";
import { JsonReader } from "./json.ts";
import { TOP } from "./path.ts";
import type { BufferReader, Format, ReadOptions } from "./reader.ts";
import { LineReader, textReader } from "./text.ts";

let yaml: typeof import("./yaml.ts") | undefined;
let xml: typeof import("./xml.ts") | undefined;

/** The reader of a format. The libraries for YAML and XML are loaded on first use. */
export async function readerFor(
  format: Format,
  input: Input,
  options: ReadOptions,
): Promise<BufferReader> {
  if (options.records && !["json", "ndjson", "yaml", "xml"].includes(format)) {
    if (options.records !== "list") throw new UsageError("--records is for JSON, YAML and XML.");
  }
  if (options.path && options.path !== TOP && ["csv", "tsv", "lines", "text"].includes(format)) {
    const name = format === "lines" || format === "text" ? "plain text" : "CSV";
    throw new UsageError(`--path is for JSON, YAML and XML, not for ${name}.`);
  }
  switch (format) {
    case "json":
      return new JsonReader(input, options);
    case "ndjson":
      return new JsonReader(input, { ...options, findPath: false });
    case "csv":
    case "tsv":
      return new CsvReader(input, format === "tsv" ? "\t" : ",", options);
    case "yaml":
      return (yaml ??= await import("./yaml.ts")).readYaml(input, options);
    case "xml":
      return (xml ??= await import("./xml.ts")).readXml(input, options);
    case "lines":
      return new LineReader(input, options.blankLines);
    case "text":
      return textReader(() => input.readText());
    default:
      return readCustom(format, input);
  }
}
