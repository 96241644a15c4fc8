import type { Value } from "../../base/value.ts";
import { cellText } from "./cell-text.ts";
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

const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

/** CSV as RFC 4180 has it: CRLF after each row, and quotes only where they are needed. */
export class CsvWriter implements RowWriter {
  readonly #out: OutputBuffer;
  readonly #delimiter: string;
  readonly #special: RegExp;
  readonly #spreadsheet: boolean;

  constructor(sink: Sink, columns: readonly string[], options: CsvOptions = {}) {
    this.#out = new OutputBuffer(sink);
    this.#delimiter = options.tabs ? "\t" : ",";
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

  end(): void {
    this.#out.flush();
  }

  #field(value: Value): string {
    let text = cellText(value);
    if (this.#spreadsheet && typeof value === "string" && FORMULA.test(text)) text = "'" + text;
    return this.#special.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}
