// The options that say how a file is read. Their keys are those of ReadOptions.
import { UsageError } from "../base/errors.ts";
import { choice, flag, integer, type Kind, option, repeated, text, tuple } from "./command.ts";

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
    choice("json", "ndjson", "csv", "tsv", "yaml", "xml"),
    "The file's format, if its extension or content does not tell",
    { label: "FORMAT" },
  ),
  encoding: option(text, "The file's character encoding, such as latin-1 or utf-16"),
  delimiter: option(text, "What separates CSV cells; \\t is a tab"),
  quotechar: option(text, "What quotes CSV cells; '' for nothing"),
  skipRows: option(lineCount, "The number of lines above the CSV header"),
  noHeaders: flag("The first CSV row is data, not column names"),
  path: option(text, "Where the records are: a dotted key, or an XML element's name"),
  flatten: flag('Turn {"a": {"b": 1}} into a column a_b'),
  types: repeated(
    tuple(text, choice("text", "integer", "float", "blob")),
    "Give a column a type: text, integer, float or blob",
    { name: "type", label: "COLUMN TYPE" },
  ),
};
