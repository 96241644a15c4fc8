import type { Value } from "../../base/value.ts";
import { type Sink, writeLines } from "./output-buffer.ts";
import type { RowWriter } from "./row-writer.ts";
import { layOut, type Measure } from "./table-layout.ts";
import type { TableStyle } from "./table-styles.ts";

export interface TableOptions {
  style: TableStyle;
  /** Start with the column names. Default true. */
  headers?: boolean;
  /** Applied to all text before it is measured. */
  escape?: (text: string) => string;
}

/** Everything in these ranges (Latin, Greek, most Cyrillic) takes one cell. */
const NARROW = /^[\0-\u02ff\u0370-\u0482]*$/;

/** An aligned table. It keeps every row until the end, when the widths are known. */
export class TableWriter implements RowWriter {
  readonly #sink: Sink;
  readonly #options: TableOptions;
  readonly #names: readonly string[];
  readonly #rows: (readonly Value[])[] = [];

  constructor(sink: Sink, columns: readonly string[], options: TableOptions) {
    this.#sink = sink;
    this.#options = options;
    this.#names = options.escape ? columns.map(options.escape) : columns;
  }

  write(row: readonly Value[]): void {
    const { escape } = this.#options;
    this.#rows.push(
      row.map((value) => escape && typeof value === "string" ? escape(value) : value),
    );
  }

  async end(): Promise<void> {
    const { style, headers = true } = this.#options;
    const measure = await this.#measure();
    const lines = headers || this.#rows.length > 0
      ? style.draw(layOut(this.#names, this.#rows, { ...style, headers, measure }))
      : [""];
    writeLines(this.#sink, lines);
  }

  /** The tables of character widths are slow to load, and most data has no use for them. */
  async #measure(): Promise<Measure> {
    const isNarrow = (value: Value): boolean =>
      typeof value === "string"
        ? NARROW.test(value)
        : !(Array.isArray(value) || value instanceof Map);
    if (this.#names.every(isNarrow) && this.#rows.every((row) => row.every(isNarrow))) {
      return (line) => line.length;
    }
    const { default: stringWidth } = await import("string-width");
    return (line) => NARROW.test(line) ? line.length : stringWidth(line);
  }
}
