import type { Note } from "../base/errors.ts";
import { excerpt } from "../base/wording.ts";
import {
  type DecimalMark,
  looksLikeCode,
  parseDecimalComma,
  parseNumber,
  withDecimalDot,
  withoutNumberStyle,
} from "../formats/text-numbers.ts";
import { findName } from "../tables/introspect.ts";
import type { TextReader } from "../tables/insert/shape.ts";

/** What SQLite turns into a number when the column is numeric. */
const NUMERIC_TO_SQLITE = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/**
 * Reads the CSV cells of numeric columns. An empty cell is null, and one that is no number stays
 * text. `note` is told once per column when a value is not stored as it was typed, except
 * for the `quiet` columns.
 */
export function numberReader(
  decimal: DecimalMark,
  note?: Note,
  quiet: Iterable<string> = [],
): TextReader {
  const told = new Set(quiet);
  const tell = (column: string, message: string): void => {
    if (!told.has(column)) note?.(message);
    told.add(column);
  };
  return (text, { name }) => {
    if (text === "") return null;
    const number = parseNumber(decimal === "," ? withDecimalDot(text) ?? "" : text);
    if (number !== undefined && !looksLikeCode(text)) return number;
    const withComma = decimal === "either" ? parseDecimalComma(text) : undefined;
    if (withComma !== undefined) {
      tell(name, `read the commas in "${name}" as decimal points; --decimal . keeps them as text`);
    } else if (NUMERIC_TO_SQLITE.test(text)) {
      tell(name, `"${name}" is a numeric column, so ${excerpt(text)} is not kept as it was typed`);
    }
    return number ?? withComma ?? text;
  };
}

/** As `read`, and in the columns that the user gave a type, it also takes `1,234.5` and `(12)`. */
export function withNumberStyles(
  read: TextReader,
  declared: readonly string[],
  decimal?: DecimalMark,
): TextReader {
  if (declared.length === 0) return read;
  return (text, column) => {
    const value = read(text, column);
    if (typeof value !== "string" || findName(column.name, declared) === undefined) return value;
    const plain = read(withoutNumberStyle(text, decimal), column);
    return typeof plain === "string" || plain === null ? text : plain;
  };
}
