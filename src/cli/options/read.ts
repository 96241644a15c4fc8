// The options that say how a file is read. Their keys are those of ReadOptions.
import { UsageError } from "../../base/errors.ts";
import type { Format, ReadOptions } from "../../formats/read/reader.ts";
import { hasPlugins } from "../../scripting/plugins-list.ts";
import {
  choice,
  flag,
  integer,
  type Kind,
  option,
  type Parsed,
  repeated,
  text,
  tuple,
} from "../command.ts";
import { note } from "../streams.ts";

const FORMATS = ["json", "ndjson", "csv", "tsv", "yaml", "xml"] as const;
/** A plugin may have one of these names, as it could before they were built in. */
const LATER_FORMATS = ["html", "xlsx", "lines", "text"] as const;

// Every command that reads files loads this module, so this is where they learn plugins' formats.
const pluginFormats = hasPlugins()
  ? await (await import("../../scripting/plugins-formats.ts")).registerInputFormats(FORMATS, note)
  : [];

const lineCount: Kind<number> = {
  ...integer,
  parse(words) {
    if (integer.parse(words) < 0) throw new UsageError("It cannot be negative.");
    return integer.parse(words);
  },
};

/** As in sqlite-utils, 0 is the same as leaving the option out. */
export const rowCount: Kind<number | undefined> = {
  ...lineCount,
  parse: (words) => lineCount.parse(words) || undefined,
};

/** Those that apply to CSV, which is all that `csvs` reads. */
export const csvOptions = {
  encoding: option(text, "The file's character encoding, such as latin-1 or utf-16"),
  delimiter: option(text, "What separates CSV cells; \\t is a tab"),
  quotechar: option(text, "What quotes CSV cells; '' for nothing"),
  escapechar: option(text, "What makes a quote or delimiter in a CSV cell text; '' for nothing"),
  sniff: flag("Also look for unusual CSV delimiters and quotes"),
  skipRows: option(lineCount, "The number of rows above the header"),
  noHeaders: flag("The first CSV row is data, not column names", { aliases: ["--headerless"] }),
  decimal: option(choice(".", ","), "The decimal point of CSV numbers"),
  emptyNull: flag("Store empty CSV cells as null"),
  stopAfter: option(rowCount, "Read only this many records"),
  types: repeated(
    tuple(text, choice("text", "integer", "float", "blob")),
    "Give a column a type: text, integer, float or blob",
    { name: "type", label: "COLUMN TYPE" },
  ),
};

/** Every command that reads files has all of these. */
export const readOptions = {
  format: option(
    choice<Format>(...new Set([...FORMATS, ...LATER_FORMATS, ...pluginFormats])),
    "The file's format, if its extension or content does not tell",
    { label: "FORMAT" },
  ),
  ...csvOptions,
  path: option(text, "Where the records are: a dotted key, an XML element or a CSS selector"),
  sheet: option(text, "The sheet of a workbook: its name or number"),
  member: option(text, "The file in a ZIP archive", { label: "NAME" }),
  records: option(
    choice("list", "values", "keyed", "object", "features"),
    "What holds the records: list, values, keyed (by id), object or features",
    { label: "SHAPE" },
  ),
  pairs: repeated(text, "A column of name/value pairs to turn into columns", { label: "COLUMN" }),
  flatten: flag('Turn {"a": {"b": 1}} into a column a_b'),
};

/** Only the values of `readOptions`, for a command in which other options have the same keys. */
export function readingOf(values: Partial<Parsed<typeof readOptions>>): ReadOptions {
  return Object.fromEntries(Object.entries(values).filter(([key]) => key in readOptions));
}

/** For the commands that also print rows, where --no-headers is about the output. */
export const headerlessOption = {
  headerless: flag("The first CSV row of the input is data, not column names"),
};
