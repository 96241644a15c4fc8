import { PinnedBytes } from "./memory.ts";
import type { Statement } from "./statement.ts";

export const BLOCK_CELLS = 1 << 15;
export const BLOCK_TEXT_BYTES = 1 << 19;

/** In place of a text's start. */
const [NULL, NUMBER] = [-1, -2];

/** Many parameters in memory that two threads can share: nulls, numbers and slices of UTF-8. */
export class CellBlock {
  /** What the slices refer to. */
  readonly text: PinnedBytes;
  readonly #numbers: Float64Array;
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;

  constructor(
    readonly memory: SharedArrayBuffer = new SharedArrayBuffer(BLOCK_CELLS * 16 + BLOCK_TEXT_BYTES),
  ) {
    this.#numbers = new Float64Array(memory, 0, BLOCK_CELLS);
    this.#starts = new Int32Array(memory, BLOCK_CELLS * 8, BLOCK_CELLS);
    this.#ends = new Int32Array(memory, BLOCK_CELLS * 12, BLOCK_CELLS);
    this.text = new PinnedBytes(new Uint8Array(memory, BLOCK_CELLS * 16));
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

  value(cell: number): number | string | null {
    const start = this.#starts[cell];
    if (start < 0) return start === NULL ? null : this.#numbers[cell];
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
      else statement.bindValue(index, null);
    }
    statement.runBound();
  }
}
