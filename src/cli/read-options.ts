// The options that say how a file is read. Their keys are those of ReadOptions.
import { UsageError } from "../base/errors.ts";
import type { Format } from "../formats/read/reader.ts";
import { hasPlugins } from "../scripting/plugins-list.ts";
import { choice, flag, integer, type Kind, option, repeated, text, tuple } from "./command.ts";
import { note } from "./streams.ts";

const FORMATS = ["json", "ndjson", "csv", "tsv", "yaml", "xml", "lines", "text"] as const;

// Every command that reads files loads this module, so this is where they learn plugins' formats.
const pluginFormats = hasPlugins()
  ? await (await import("../scripting/plugins-formats.ts")).registerInputFormats(FORMATS, note)
  : [];

const lineCount: Kind<number> = {
  ...integer,
  parse(words) {
    if (integer.parse(words) < 0) throw new UsageError("It cannot be negative.");
    return integer.parse(words);
  },
};

/** Spread all of them into a command's options, or pick some. */
export const readOptions = {
  format: option(
    choice<Format>(...FORMATS, ...pluginFormats),
    "The file's format, if its extension or content does not tell",
    { label: "FORMAT" },
  ),
  encoding: option(text, "The file's character encoding, such as latin-1 or utf-16"),
  delimiter: option(text, "What separates CSV cells; \\t is a tab"),
  quotechar: option(text, "What quotes CSV cells; '' for nothing"),
  skipRows: option(lineCount, "The number of lines above the CSV header"),
  noHeaders: flag("The first CSV row is data, not column names"),
  path: option(text, "Where the records are: a dotted key, or an XML element's name"),
  records: option(
    choice("list", "keyed", "object", "features"),
    "What holds the records: list, keyed (by id), object or features",
    { label: "SHAPE" },
  ),
  pairs: repeated(text, "A column of name/value pairs to turn into columns", { label: "COLUMN" }),
  flatten: flag('Turn {"a": {"b": 1}} into a column a_b'),
  types: repeated(
    tuple(text, choice("text", "integer", "float", "blob")),
    "Give a column a type: text, integer, float or blob",
    { name: "type", label: "COLUMN TYPE" },
  ),
};
