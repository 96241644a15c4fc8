// Values to padded cells. The spacing is that of Python's tabulate, which scripts may depend on.
import { type Value, WholeFloat } from "../../base/value.ts";
import { cellText } from "./cell-text.ts";
import type { CellEscape } from "./table-escapes.ts";

/** The number of terminal cells that a line takes. */
export type Measure = (line: string) => number;

/** The lines of one table row, each with one padded cell per column. */
export type Block = string[][];

export interface Layout {
  header: Block | undefined;
  /** Made as they are drawn, and only once. */
  rows: Iterable<Block>;
  widths: number[];
  /** Whether each column is aligned to the right. */
  numeric: boolean[];
}

export interface LayoutRules {
  /** Break a cell at its newlines. */
  multiline?: boolean;
  /** Centre every column, and give numbers no special treatment. */
  centered?: boolean;
  /** Stands in for a blank cell of the first column. */
  blankFirstCell?: string;
  /** Keeps the text of a cell from ending it. */
  escape?: CellEscape;
}

interface Column {
  numeric: boolean;
  width: number;
  header: string[];
  /** The lines of its cell in a row. */
  linesOf(row: readonly Value[]): string[];
}

const INTEGER = /^\s*[+-]?\d+\s*$/;
const DECIMAL = /^(\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*|-?inf|nan)$/i;
const HEADER_MARGIN = 2;

export function layOut(
  names: readonly string[],
  rows: readonly (readonly Value[])[],
  options: LayoutRules & { headers: boolean; measure: Measure },
): Layout {
  const { headers, measure, multiline, centered, blankFirstCell, escape } = options;
  const columns = names.map((name, i): Column => {
    const split = (text: string): string[] => {
      text = escape?.(text, i) ?? text;
      return multiline && /[\r\n]/.test(text) ? text.split(/\r\n|[\r\n]/) : [text];
    };
    const fill = (value: Value): Value =>
      i === 0 && blankFirstCell && typeof value === "string" && !value.trim()
        ? blankFirstCell
        : value;
    const values = rows.map((row) => fill(row[i]));
    const numeric = !centered && values.some((value) => value !== null) && values.every(isNumeric);
    const textOf = numeric ? numberTextOf(values) : plainTextOf(values);
    const linesOf = (row: readonly Value[]): string[] => split(textOf(fill(row[i])));
    const header = headers ? split(fill(name) as string) : [];
    const margin = headers && !centered ? HEADER_MARGIN : 0;
    const width = rows.reduce(
      (width, row) => Math.max(width, widest(linesOf(row), measure)),
      widest(header, measure) + margin,
    );
    return { numeric, width, header, linesOf };
  });
  const pad = (line: string, { width, numeric }: Column): string => {
    const space = width - measure(line);
    const before = centered ? space >> 1 : numeric ? space : 0;
    return " ".repeat(before) + line + " ".repeat(space - before);
  };
  const block = (cells: string[][]): Block =>
    Array.from(
      { length: Math.max(...cells.map((lines) => lines.length)) },
      (_, line) => cells.map((lines, i) => pad(lines[line] ?? "", columns[i])),
    );
  return {
    header: headers ? block(columns.map((column) => column.header)) : undefined,
    rows: rows.values().map((row) => block(columns.map((column) => column.linesOf(row)))),
    widths: columns.map((column) => column.width),
    numeric: columns.map((column) => column.numeric),
  };
}

function widest(lines: string[], measure: Measure): number {
  return lines.reduce((width, line) => Math.max(width, measure(line)), 0);
}

function isNumeric(value: Value): boolean {
  if (typeof value === "string") return DECIMAL.test(value) && !/[\r\n]/.test(value);
  return value === null || typeof value === "bigint" || typeof value === "number" ||
    value instanceof WholeFloat;
}

/** Blobs of ASCII read as text, unless the column has text that they could be taken for. */
function plainTextOf(values: Value[]): (value: Value) => string {
  const hasText = values.some((value) => typeof value === "string");
  return (value) =>
    !hasText && value instanceof Uint8Array && value.every((byte) => byte >= 0x20 && byte < 0x7f)
      ? new TextDecoder().decode(value).trim()
      : cellText(value).trim();
}

/** Padded on the right, so that the decimal points line up. */
function numberTextOf(values: Value[]): (value: Value) => string {
  const hasFractions = values.some((value) => value !== null && !INTEGER.test(cellText(value)));
  if (!hasFractions) return cellText;
  const bare = (value: Value): string =>
    typeof value === "number" || value instanceof WholeFloat
      ? sixDigitText(Number(value)) ?? cellText(value)
      : cellText(value);
  const longest = values.reduce<number>(
    (most, value) => Math.max(most, fractionLength(bare(value))),
    0,
  );
  return (value) => {
    const text = bare(value);
    return text + " ".repeat(longest - fractionLength(text));
  };
}

/** The characters from the decimal point, or else from the exponent, to the end. */
function fractionLength(text: string): number {
  const start = text.search(/[.e]/i);
  return start === -1 ? 0 : text.length - start;
}

/** C's `%g`, if that keeps every digit. */
function sixDigitText(value: number): string | undefined {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  if (!Number.isFinite(value) || Number(value.toPrecision(6)) !== value) return undefined;
  const size = Math.abs(value);
  if (size >= 1e-4 && size < 1e6) return `${value}`;
  return value.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
}
