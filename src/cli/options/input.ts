// The options with which insert, upsert and bulk choose and reshape their input.
import { StrataError } from "../../base/errors.ts";
import type { FeedOptions } from "../../formats/record-feed.ts";
import { flag, option, type Parsed, repeated, text } from "../command.ts";
import { languageOf, languageOptions } from "./language.ts";
import type { ProgressBar } from "../progress.ts";
import { readingOf, readOptions, rowCount } from "./read.ts";
import { note } from "../streams.ts";
import { firstGiven, noteUnused } from "./unused.ts";

// In insert, --type declares a column.
const { types: _, ...untypedOptions } = readOptions;

export const inputOptions = {
  nl: flag("The input is JSON with one object per line"),
  csv: flag("The input is CSV", { aliases: ["-c"] }),
  tsv: flag("The input is tab-separated"),
  yaml: flag("The input is YAML"),
  xml: flag("The input is XML"),
  parquet: flag("The input is Parquet"),
  lines: flag('Make a row of each line, in a column "line"'),
  text: flag('Make one row of the whole input, in a column "text"'),
  ...untypedOptions,
  convert: option(text, "Code that changes each row, line or text", { label: "CODE" }),
  imports: repeated(text, "A module for --convert", { name: "import", label: "MODULE" }),
  ...languageOptions,
  batchSize: option(rowCount, "Commit after this many records, instead of once at the end"),
  silent: flag("Show no progress bar and no counts"),
};

export type InputValues = Parsed<typeof inputOptions>;

const FORMAT_FLAGS = {
  nl: "ndjson",
  csv: "csv",
  tsv: "tsv",
  yaml: "yaml",
  xml: "xml",
  parquet: "parquet",
} as const;

/** Whether any option says how to read a file. */
export function describesFile(values: InputValues): boolean {
  const others = ["stopAfter", "batchSize", "silent", "imports", "python", "js", "pairs"];
  return values.pairs.length > 0 ||
    Object.keys(inputOptions).filter((key) => !others.includes(key)).some((key) =>
      (values[key as keyof InputValues] ?? false) !== false
    );
}

export async function feedOptionsOf(values: InputValues, bar: ProgressBar): Promise<FeedOptions> {
  const { flatten, imports } = values;
  const format = formatOf(values);
  const isCsv = format === "csv" || format === "tsv";
  if (flatten && isCsv) throw new StrataError("--flatten cannot be used with --csv or --tsv");
  if (values.convert === undefined) noteUnused({ "--import": imports }, "without code");
  const parameter = format === "lines" ? "line" : format === "text" ? "text" : "row";
  const convert = values.convert === undefined ? undefined : await (
    await import("../../scripting/convert-rows.ts")
  ).compileRowConverter(values.convert, { parameter, imports, note, ...languageOf(values) });
  return {
    ...readingOf(values),
    ...{ format, convert, note, rejectEmpty: true, blankLines: values.format !== "lines" },
    progress: (done, total) => bar.update(done, total),
  };
}

function formatOf(values: InputValues): FeedOptions["format"] {
  const flagged = Object.entries(FORMAT_FLAGS).filter(([key]) => values[key as keyof InputValues]);
  const formats = new Set([...flagged.map(([, format]) => format), values.format ?? []].flat());
  if (formats.size > 1) {
    const given = [...flagged.map(([key]) => key), ...values.format ? ["format"] : []];
    const names = Array.from(new Set(["nl", "csv", "tsv", ...given]), (name) => `--${name}`);
    throw new StrataError(`Use just one of ${names.slice(0, -1).join(", ")} or ${names.at(-1)}`);
  }
  const [format] = formats;
  firstGiven({ [`the format ${format}`]: format, "--lines": values.lines, "--text": values.text });
  return format ?? (values.lines ? "lines" : values.text ? "text" : undefined);
}
