import { type SqlValue, WholeFloat } from "../base/value.ts";
import { encodeTextInto, PinnedBytes } from "./memory.ts";
import type { Statement } from "./statement.ts";

export const BLOCK_CELLS = 1 << 15;
export const BLOCK_TEXT_BYTES = 1 << 19;

/** In place of a text's start. */
const [NULL, NUMBER, WHOLE_FLOAT, BIG_INTEGER] = [-1, -2, -3, -4];

/** Many parameters in memory that two threads can share: nulls, numbers and slices of UTF-8. */
export class CellBlock {
  /** What the slices refer to. */
  readonly text: PinnedBytes;
  /** The same bytes, to be written four at a time. */
  readonly textView: DataView;
  readonly #numbers: Float64Array;
  readonly #bigIntegers: BigInt64Array;
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;

  constructor(
    readonly memory: SharedArrayBuffer = new SharedArrayBuffer(BLOCK_CELLS * 16 + BLOCK_TEXT_BYTES),
  ) {
    this.#numbers = new Float64Array(memory, 0, BLOCK_CELLS);
    this.#bigIntegers = new BigInt64Array(memory, 0, BLOCK_CELLS);
    this.#starts = new Int32Array(memory, BLOCK_CELLS * 8, BLOCK_CELLS);
    this.#ends = new Int32Array(memory, BLOCK_CELLS * 12, BLOCK_CELLS);
    this.text = new PinnedBytes(new Uint8Array(memory, BLOCK_CELLS * 16));
    this.textView = new DataView(memory, BLOCK_CELLS * 16);
  }

  setNull(cell: number): void {
    this.#starts[cell] = NULL;
  }

  setNumber(cell: number, value: number): void {
    this.#starts[cell] = NUMBER;
    this.#numbers[cell] = value;
  }

  setSlice(cell: number, start: number, end: number): void {
    this.#starts[cell] = start;
    this.#ends[cell] = end;
  }

  /**
   * Set the cells from `first` on, with their text from `textStart` on. Returns where the text ends,
   * or -1 if it does not fit or there is a blob.
   */
  setValues(first: number, values: readonly SqlValue[], textStart: number): number {
    let end = textStart;
    for (let i = 0; i < values.length && end >= 0; i++) {
      end = this.setValue(first + i, values[i], end);
    }
    return end;
  }

  /** As `setValues`, for one cell. */
  setValue(cell: number, value: SqlValue, textStart: number): number {
    if (value === null) this.setNull(cell);
    else if (typeof value === "number") this.setNumber(cell, value);
    else if (typeof value === "string") {
      if (textStart + value.length * 3 > BLOCK_TEXT_BYTES) return -1;
      const end = encodeTextInto(value, this.text.bytes, textStart);
      this.setSlice(cell, textStart, end);
      return end;
    } else if (typeof value === "bigint") {
      this.#starts[cell] = BIG_INTEGER;
      this.#bigIntegers[cell] = value;
    } else if (value instanceof WholeFloat) {
      this.#starts[cell] = WHOLE_FLOAT;
      this.#numbers[cell] = value.value;
    } else return -1;
    return textStart;
  }

  value(cell: number): SqlValue {
    const start = this.#starts[cell];
    if (start === NULL) return null;
    if (start === NUMBER) return this.#numbers[cell];
    if (start === WHOLE_FLOAT) return new WholeFloat(this.#numbers[cell]);
    if (start === BIG_INTEGER) return this.#bigIntegers[cell];
    const bytes = this.text.bytes.slice(start, this.#ends[cell]);
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  }

  /** Run `statement` with the cells from `first` on as its parameters. */
  run(statement: Statement, first: number): void {
    const starts = this.#starts;
    const count = statement.parameterCount;
    for (let index = 1, cell = first; index <= count; index++, cell++) {
      const start = starts[cell];
      if (start >= 0) statement.bindTextSlice(index, this.text, start, this.#ends[cell]);
      else if (start === NUMBER) statement.bindNumber(index, this.#numbers[cell]);
      else statement.bindValue(index, start === NULL ? null : this.value(cell));
    }
    statement.runBound();
  }
}
