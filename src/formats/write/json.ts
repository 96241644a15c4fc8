import { jsonString, jsonText } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { OutputBuffer, type Sink } from "./output-buffer.ts";
import { type RowWriter, uniqueNames } from "./row-writer.ts";

export interface JsonOptions {
  /** One document per line, in place of one array. */
  lines?: boolean;
  /** Rows as arrays, in place of objects. */
  arrays?: boolean;
  /** Write everything outside ASCII as `\uXXXX`. */
  ascii?: boolean;
}

/** A JSON array with one row on each line, or newline-delimited JSON. */
export class JsonWriter implements RowWriter {
  readonly #out: OutputBuffer;
  readonly #options: JsonOptions;
  readonly #labels: string[];
  #empty = true;

  constructor(sink: Sink, columns: readonly string[], options: JsonOptions = {}) {
    this.#out = new OutputBuffer(sink);
    this.#options = options;
    this.#labels = uniqueNames(columns).map((name) =>
      options.arrays ? "" : jsonString(name, options.ascii) + ": "
    );
  }

  write(row: readonly Value[]): void {
    const { lines, arrays, ascii } = this.#options;
    const cells = row.map((value, i) => this.#labels[i] + jsonText(value, { ascii })).join(", ");
    const text = arrays ? `[${cells}]` : `{${cells}}`;
    this.#out.text(lines ? text + "\n" : (this.#empty ? "[" : ",\n ") + text);
    this.#empty = false;
    this.#out.endRow();
  }

  end(): void {
    if (!this.#options.lines) this.#out.text(this.#empty ? "[]\n" : "]\n");
    this.#out.flush();
  }
}
