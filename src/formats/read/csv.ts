import { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { grouped } from "../../base/wording.ts";
import type { DecimalMark } from "../text-numbers.ts";
import { RowMender } from "./csv-mender.ts";
import { readPreamble } from "./csv-preamble.ts";
import { CONTROL_Z, CsvScanner, LONE_CR } from "./csv-scanner.ts";
import { TableWatcher } from "./csv-watcher.ts";
import { type Input, SPACE } from "./input.ts";
import { sharedKeys, uniqueNames } from "./names.ts";
import type { BufferReader, ReadOptions, Spans } from "./reader.ts";

// deno-lint-ignore no-control-regex
const AROUND_NAME = /^[\s\x00-\x1f\u200b]+|[\s\x00-\x1f\u200b]+$/g;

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
  readonly #mender: RowMender;
  readonly #watcher: TableWatcher;
  #warnedOfRest = false;

  /** @param expected the delimiter that needs no note */
  constructor(input: Input, expected: string, options: ReadOptions) {
    this.#input = input;
    this.#options = options;
    const layout = readPreamble(input, expected, options);
    const { dialect, widest, trailingDelimiter, headerless } = layout;
    // Only where `;` separates the cells is a comma likely to be a decimal point.
    this.decimal = options.decimal ?? (dialect.delimiter === ";" ? "either" : ".");
    this.row = new CsvScanner(input, dialect);
    const names = headerless
      ? Array.from({ length: widest }, (_, i) => `untitled_${i + 1}`)
      : (layout.names ?? this.#readHeader()).map(tidyName);
    this.headerWidth = names.length;
    if (trailingDelimiter && !headerless) names.pop();
    if (names.length > MAX_COLUMNS) {
      throw new InputError(
        `there are ${grouped(names.length)} columns, and the limit is ${grouped(MAX_COLUMNS)}`,
      );
    }
    this.#withRest = sharedKeys(uniqueNames([...names, "_rest"]));
    this.columns = sharedKeys(this.#withRest.slice(0, -1));
    this.restColumn = this.#withRest[names.length];
    this.layout = JSON.stringify([dialect, this.headerWidth, this.columns]);
    this.#mender = new RowMender(this.row, input, this.headerWidth, options);
    this.#watcher = new TableWatcher(this.row, input, layout.firstRow, this.columns, options);
  }

  #readHeader(): string[] {
    const { row } = this;
    while (row.next()) {
      if (row.emptyFrom(0) || row.onlySpace()) continue;
      for (let i = 0; i < row.count; i++) this.typedNames.push(row.text(i));
      return this.typedNames;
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
    let afterBlank = false;
    for (; this.#mender.next(); afterBlank = true) {
      if (this.#isBlank()) continue;
      this.#watcher.see(afterBlank);
      return true;
    }
    return false;
  }

  #isBlank(): boolean {
    const { row } = this;
    if (row.count > 1) return row.emptyFrom(0);
    // The last line of a table that was copied from Markdown is its fence.
    if (this.columns.length > 1) return row.onlySpace() || /^(```)?$/.test(row.text(0));
    // In a file of one column, `""` is how an empty cell is written.
    const first = row.bytes[row.start];
    const isPadding = first === CONTROL_Z || first === 0 && !row.terminated;
    return row.ends[0] === row.start || isPadding && row.onlySpace();
  }

  /** The current row's cells past the last column, if any of them holds more than white space. */
  rest(): string[] | null {
    const { row, columns: { length } } = this;
    // In a history, white space has always been stored, and dropping it would make a version.
    if (this.#options.series ? row.emptyFrom(length) : row.blankFrom(length)) return null;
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
    const { terminated, oddities } = this.row;
    return terminated && !(oddities & LONE_CR) ? this.#input.position : -1;
  }

  nextStart(): number {
    const input = this.#input;
    const first = input.bytes[input.position];
    const { delimiter, quote } = this.row.dialect;
    const mayBeBlank = first === undefined || first <= SPACE || first >= 0x80 ||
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

function tidyName(cell: string, index: number): string {
  return cell.replace(AROUND_NAME, "") || `column_${index + 1}`;
}
