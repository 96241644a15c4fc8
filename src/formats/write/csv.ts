import type { Value } from "../../base/value.ts";
import { shortText, type Statement } from "../../sqlite/statement.ts";
import { CellType } from "../../sqlite/symbols.ts";
import { cellText } from "./cell-text.ts";
import { writeNumberCell } from "./number-cell.ts";
import { OutputBuffer, type Sink } from "./output-buffer.ts";
import type { RowWriter } from "./row-writer.ts";

export interface CsvOptions {
  /** Separate cells with tabs. */
  tabs?: boolean;
  /** Start with the column names. Default true. */
  headers?: boolean;
  /** Start with a byte order mark, and put `'` before text that would be run as a formula. */
  spreadsheet?: boolean;
}

const LF = 0x0a;
const CR = 0x0d;
const QUOTE = 0x22;
const COMMA = 0x2c;
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

/** CSV as RFC 4180 has it: CRLF after each row, and quotes only where they are needed. */
export class CsvWriter implements RowWriter {
  readonly #out: OutputBuffer;
  readonly #delimiter: string;
  readonly #delimiterByte: number;
  readonly #width: number;
  readonly #special: RegExp;
  readonly #spreadsheet: boolean;

  constructor(sink: Sink, columns: readonly string[], options: CsvOptions = {}) {
    this.#out = new OutputBuffer(sink);
    this.#delimiter = options.tabs ? "\t" : ",";
    this.#delimiterByte = this.#delimiter.charCodeAt(0);
    this.#width = columns.length;
    this.#spreadsheet = options.spreadsheet ?? false;
    this.#special = new RegExp(`["\r\n${this.#spreadsheet ? ",;\t" : this.#delimiter}]`);
    if (this.#spreadsheet) this.#out.text("\ufeff");
    if (options.headers ?? true) this.write(columns);
  }

  write(row: readonly Value[]): void {
    const line = row.map((value) => this.#field(value)).join(this.#delimiter);
    this.#out.text((line === "" && row.length === 1 ? '""' : line) + "\r\n");
    this.#out.endRow();
  }

  writeCurrent(statement: Statement): void {
    // A lone empty cell and a formula both need a look at the value.
    if (this.#width === 1 || this.#spreadsheet) return this.write(statement.row());
    const out = this.#out;
    for (let column = 0; column < this.#width; column++) {
      if (column > 0) out.byte(this.#delimiterByte);
      const type = statement.cellType(column);
      if (type === CellType.null) continue;
      const done = type === CellType.text
        ? this.#copyText(statement.copyShortText(column))
        : writeNumberCell(out, statement, column, type);
      if (!done) out.text(this.#field(statement.cell(column)));
    }
    out.byte(CR);
    out.byte(LF);
    out.endRow();
  }

  end(): void {
    this.#out.flush();
  }

  #copyText(length: number): boolean {
    if (length < 0) return false;
    const out = this.#out;
    out.reserve(2 * length + 2);
    const source = shortText;
    const target = out.bytes;
    const delimiter = this.#delimiterByte;
    let at = out.length;
    let i = 0;
    for (; i < length; i++) {
      const byte = source[i];
      if (byte <= COMMA && (byte === delimiter || byte === QUOTE || byte === LF || byte === CR)) {
        break;
      }
      target[at++] = byte;
    }
    if (i < length) {
      at = out.length;
      target[at++] = QUOTE;
      for (i = 0; i < length; i++) {
        if ((target[at++] = source[i]) === QUOTE) target[at++] = QUOTE;
      }
      target[at++] = QUOTE;
    }
    out.length = at;
    return true;
  }

  #field(value: Value): string {
    let text = cellText(value);
    if (this.#spreadsheet && typeof value === "string" && FORMULA.test(text)) text = "'" + text;
    return this.#special.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}
