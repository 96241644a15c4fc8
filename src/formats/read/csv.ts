import { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { count, excerpt, grouped } from "../../base/wording.ts";
import type { DecimalMark } from "../text-numbers.ts";
import { findLayout, type Layout } from "./csv-layout.ts";
import { CsvScanner } from "./csv-scanner.ts";
import { CR, type Input, isSpace, LF } from "./input.ts";
import { sharedKeys, uniqueNames } from "./names.ts";
import type { BufferReader, ReadOptions, Spans } from "./reader.ts";

const SAMPLE_BYTES = 1 << 16;

/** Reads CSV and TSV, as records of text or, with `nextRow`, as byte ranges. */
export class CsvReader implements BufferReader, Spans {
  readonly columns: readonly string[];
  /** Where the extra cells of a long row go. */
  readonly restColumn: string;
  /** Set by a caller that has no place for them. */
  restIsLeftOut = false;
  /** The header's cells before they were tidied. */
  readonly typedNames: string[] = [];
  /** The cells of the header line: one more than `columns` if every line ends with a delimiter. */
  readonly headerWidth: number;
  readonly decimal: DecimalMark;
  /** The current row. */
  readonly row: CsvScanner;
  readonly layout: string;
  readonly #input: Input;
  readonly #options: ReadOptions;
  readonly #withRest: readonly string[];
  #warnedOfRest = false;
  #warnedOfQuotes = false;

  /** @param expected the delimiter that needs no note */
  constructor(input: Input, expected: string, options: ReadOptions) {
    this.#input = input;
    this.#options = options;
    const { dialect, widest, trailingDelimiter } = readPreamble(input, expected, options);
    // Only where `;` separates the cells is a comma likely to be a decimal point.
    this.decimal = options.decimal ?? (dialect.delimiter === ";" ? "either" : ".");
    this.row = new CsvScanner(input, dialect);
    const names = options.noHeaders
      ? Array.from({ length: widest }, (_, i) => `untitled_${i + 1}`)
      : this.#readHeader();
    this.headerWidth = names.length;
    if (trailingDelimiter && !options.noHeaders) names.pop();
    if (names.length > MAX_COLUMNS) {
      throw new InputError(
        `there are ${grouped(names.length)} columns, and the limit is ${grouped(MAX_COLUMNS)}`,
      );
    }
    this.#withRest = sharedKeys(uniqueNames([...names, "_rest"]));
    this.columns = sharedKeys(this.#withRest.slice(0, -1));
    this.restColumn = this.#withRest[names.length];
    this.layout = JSON.stringify([dialect, this.columns]);
  }

  #readHeader(): string[] {
    const { row } = this;
    while (row.next()) {
      if (row.emptyFrom(0) || row.onlySpace()) continue;
      for (let i = 0; i < row.count; i++) this.typedNames.push(row.text(i));
      return this.typedNames.map((name, i) => name.trim() || `column_${i + 1}`);
    }
    return [];
  }

  get input(): Input {
    return this.#input;
  }

  get line(): number {
    return this.#input.lineAt(Math.min(this.row.start, this.#input.position));
  }

  /** Move `row` to the next one that is not blank. Returns false at the end. */
  nextRow(): boolean {
    const { row } = this;
    do if (!row.next()) return false; while (this.#isBlank());
    if (row.strayQuotes && !this.#warnedOfQuotes) {
      this.#warnedOfQuotes = true;
      this.#options.note?.("some cells have text after a closing quote; they are kept as typed");
    }
    return true;
  }

  #isBlank(): boolean {
    const { row } = this;
    if (row.count > 1) return row.emptyFrom(0);
    if (this.columns.length > 1) return row.emptyFrom(0) || row.onlySpace();
    // In a file of one column, `""` is how an empty cell is written.
    return row.ends[0] === row.start;
  }

  /** The current row's cells past the last column, if any of them holds anything. */
  rest(): string[] | null {
    const { row, columns: { length } } = this;
    if (row.emptyFrom(length)) return null;
    if (!this.#warnedOfRest) {
      this.#warnedOfRest = true;
      this.#options.note?.(
        "some rows have more cells than the header; the extra cells are " +
          (this.restIsLeftOut
            ? `left out, from line ${this.line}. --alter keeps them in "${this.restColumn}"`
            : `in "${this.restColumn}"`),
      );
    }
    return Array.from({ length: row.count - length }, (_, i) => row.text(length + i));
  }

  next(): DataRecord | null {
    return this.nextRow() ? this.record() : null;
  }

  /** The current row as a record. */
  record(): DataRecord {
    const { row, columns } = this;
    const values: Value[] = [];
    for (let i = 0; i < columns.length; i++) values.push(i < row.count ? row.text(i) : null);
    if (this.#options.emptyNull) { for (let i = 0; i < values.length; i++) values[i] ||= null; }
    const rest = this.rest();
    if (rest === null) return { keys: columns, values };
    values.push(rest);
    return { keys: this.#withRest, values };
  }

  get spans(): Spans {
    return this;
  }

  get bytes(): Uint8Array {
    return this.#input.bytes;
  }

  get end(): number {
    return this.row.terminated ? this.#input.position : -1;
  }

  nextStart(): number {
    const input = this.#input;
    const first = input.bytes[input.position];
    const { delimiter, quote } = this.row.dialect;
    const mayBeBlank = first === undefined || isSpace(first) || first >= 0x80 ||
      first === delimiter.charCodeAt(0) ||
      first === quote.charCodeAt(0) && input.bytes[input.position + 1] === first;
    if (!mayBeBlank) return input.position;
    return this.nextRow() ? input.position = this.row.start : -1;
  }

  skipTo(end: number): void {
    this.row.start = this.#input.position;
    this.#input.position = end;
  }
}

/** Pass everything above the header, and report each guess. */
function readPreamble(input: Input, expected: string, options: ReadOptions): Layout {
  const { note, skipRows = 0 } = options;
  let declared = skipRows === 0 ? readSepLine(input) : undefined;
  for (let i = 0; i < skipRows && input.readLine() !== null; i++);
  declared ??= readSepLine(input);
  const delimiter = options.delimiter?.replace("\\t", "\t") ??
    (options.format === "tsv" ? "\t" : declared);
  const sample = input.peek(SAMPLE_BYTES, options.live ? hasLines(2) : undefined);
  const whole = input.ended && input.position + sample.length === input.bytes.length;
  const layout = findLayout(sample, whole, expected, { ...options, delimiter });
  const { dialect, titleBytes } = layout;
  if (delimiter === undefined && dialect.delimiter !== expected) {
    const name = dialect.delimiter === "\t" ? "tabs" : `"${dialect.delimiter}"`;
    note?.(`the cells are separated by ${name}; --delimiter overrides this`);
  }
  if (layout.headerLikeData) note?.("the first row looks like data, but is taken as the header");
  if (layout.headerLikeTitle) {
    note?.("the first line is taken as the header; if it is a title, use --skip-rows");
  }
  if (dialect.padded) note?.("dropped the space after each delimiter; --delimiter keeps it");
  if (titleBytes > 0) {
    const first = input.lineAt(input.position);
    const lines = input.lineAt(input.position += titleBytes) - first;
    const header = input.text(input.position, Math.min(input.position + 200, input.bytes.length));
    note?.(
      `skipped ${count(lines, "line")} above the header "${
        excerpt(header.split(/[\r\n]/)[0], 40)
      }"` +
        "; --skip-rows overrides this",
    );
  }
  return layout;
}

/** Excel's way to declare a delimiter: a first line such as `sep=;`. */
function readSepLine(input: Input): string | undefined {
  const head = String.fromCharCode(...input.peek(16, hasLines(1)));
  const delimiter = /^("?)sep=([\t -~])\1\2*(\r|\n|$)/i.exec(head)?.[2];
  if (delimiter !== undefined) input.readLine();
  return delimiter;
}

function hasLines(lines: number): (bytes: Uint8Array) => boolean {
  const endsLine = (byte: number): boolean => byte === LF || byte === CR;
  return (bytes) =>
    bytes.filter((byte, i) => endsLine(byte) && i > 0 && !endsLine(bytes[i - 1])).length >= lines;
}
