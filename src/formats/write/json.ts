import { jsonString, type JsonStyle, jsonText } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { encodeText } from "../../sqlite/memory.ts";
import { shortText, type Statement } from "../../sqlite/statement.ts";
import { CellType } from "../../sqlite/symbols.ts";
import { writeNumberCell } from "./number-cell.ts";
import { OutputBuffer, type Sink } from "./output-buffer.ts";
import { uniqueNames } from "../read/names.ts";
import type { RowWriter } from "./row-writer.ts";

export interface JsonOptions {
  /** One document per line, in place of one array. */
  lines?: boolean;
  /** Rows as arrays, in place of objects. */
  arrays?: boolean;
  /** Write everything outside ASCII as `\uXXXX`. */
  ascii?: boolean;
  /** What stands for no rows at all. Default: nothing for lines, and else `[]`. */
  whenEmpty?: string;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const LF = 0x0a;

/** A JSON array with one row on each line, or newline-delimited JSON. */
export class JsonWriter implements RowWriter {
  readonly #out: OutputBuffer;
  readonly #options: JsonOptions;
  readonly #style: JsonStyle;
  /** What comes before each cell, and after the last. */
  readonly #labels: Uint8Array[];
  readonly #rowEnd: Uint8Array;
  #empty = true;

  constructor(sink: Sink, columns: readonly string[], options: JsonOptions = {}) {
    const { arrays, ascii, lines } = options;
    this.#out = new OutputBuffer(sink);
    this.#options = options;
    this.#style = { ascii };
    this.#labels = uniqueNames(columns, String).map((name, i) =>
      encodeText((i > 0 ? ", " : "") + (arrays ? "" : jsonString(name, ascii) + ": "))
    );
    this.#rowEnd = encodeText((arrays ? "]" : "}") + (lines ? "\n" : ""));
  }

  write(row: readonly Value[]): void {
    const out = this.#startRow();
    for (let column = 0; column < this.#labels.length; column++) {
      out.short(this.#labels[column]);
      out.text(jsonText(row[column] ?? null, this.#style));
    }
    out.short(this.#rowEnd);
    out.endRow();
  }

  writeCurrent(statement: Statement): void {
    const out = this.#startRow();
    for (let column = 0; column < this.#labels.length; column++) {
      out.short(this.#labels[column]);
      const type = statement.cellType(column);
      if (type === CellType.null) out.text("null");
      else {
        const done = type === CellType.text
          ? copyString(out, statement.copyShortText(column), this.#style.ascii === true)
          : writeNumberCell(out, statement, column, type);
        if (!done) out.text(jsonText(statement.cell(column), this.#style));
      }
    }
    out.short(this.#rowEnd);
    out.endRow();
  }

  end(): void {
    const { lines, whenEmpty = lines ? "" : "[]\n" } = this.#options;
    this.#out.text(this.#empty ? whenEmpty : lines ? "" : "]\n");
    this.#out.flush();
  }

  #startRow(): OutputBuffer {
    if (!this.#options.lines) this.#out.text(this.#empty ? "[" : ",\n ");
    this.#out.text(this.#options.arrays ? "[" : "{");
    this.#empty = false;
    return this.#out;
  }
}

/** Write `shortText` as a JSON string, or return false if it holds anything out of the ordinary. */
function copyString(out: OutputBuffer, length: number, ascii: boolean): boolean {
  if (length < 0) return false;
  out.reserve(2 * length + 2);
  const source = shortText;
  const target = out.bytes;
  let at = out.length;
  target[at++] = QUOTE;
  for (let i = 0; i < length; i++) {
    const byte = source[i];
    if (byte >= 0x20 && byte < 0x7f && byte !== QUOTE && byte !== BACKSLASH) target[at++] = byte;
    else if (byte === QUOTE || byte === BACKSLASH || byte === LF) {
      target[at++] = BACKSLASH;
      target[at++] = byte === LF ? 0x6e : byte;
    } else {
      const end = ascii ? -1 : characterEnd(source, i, length);
      if (end < 0) return false;
      while (i < end) target[at++] = source[i++];
      i--;
    }
  }
  target[at++] = QUOTE;
  out.length = at;
  return true;
}

/** Where a valid UTF-8 character of several bytes ends, or -1 if none starts here. */
function characterEnd(bytes: Uint8Array, start: number, limit: number): number {
  const first = bytes[start];
  const end = start + (first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4);
  if (first < 0xc2 || first > 0xf3 || end > limit) return -1;
  for (let at = start + 1; at < end; at++) if ((bytes[at] & 0xc0) !== 0x80) return -1;
  const second = bytes[start + 1];
  const overlong = first === 0xe0 && second < 0xa0 || first === 0xf0 && second < 0x90;
  const surrogate = first === 0xed && second >= 0xa0;
  return overlong || surrogate ? -1 : end;
}
