import { type SqlValue, WholeFloat } from "../base/value.ts";
import { bindApi } from "./library.ts";
import { AsciiText } from "./ascii-text.ts";
import { encodeTextInto, PinnedBytes } from "./memory.ts";
import type { Statement } from "./statement.ts";
import { STATIC } from "./symbols.ts";

export const BLOCK_CELLS = 1 << 15;
export const BLOCK_TEXT_BYTES = 1 << 19;

export type Param = SqlValue | AsciiText;

/** In place of a text's start. */
const [NULL, NUMBER, WHOLE_FLOAT, BIG_INTEGER] = [-1, -2, -3, -4];

type Binder = (block: CellBlock, statement: Statement, first: number) => void;

/** Many parameters in memory that two threads can share: nulls, numbers and slices of UTF-8. */
export class CellBlock {
  static #bind: Binder | undefined;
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
  setValues(first: number, values: readonly Param[], textStart: number): number {
    let end = textStart;
    for (let i = 0; i < values.length && end >= 0; i++) {
      end = this.setValue(first + i, values[i], end);
    }
    return end;
  }

  /** As `setValues`, for one cell. */
  setValue(cell: number, value: Param, textStart: number): number {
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
    } else if (value instanceof AsciiText && textStart + value.length <= BLOCK_TEXT_BYTES) {
      this.setSlice(cell, textStart, textStart + value.length);
      return value.copyTo(this.text.bytes, textStart);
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

  /** Run the first `cells`, which hold a statement's address, its parameters, the next and so on. */
  runEach(cells: number, statementAt: (address: number) => Statement): void {
    for (let cell = 0; cell < cells;) {
      const statement = statementAt(this.#numbers[cell++]);
      this.run(statement, cell);
      cell += statement.parameterCount;
    }
  }

  /** Run `statement` with the cells from `first` on as its parameters. */
  run(statement: Statement, first: number): void {
    (CellBlock.#bind ??= CellBlock.#binder())(this, statement, first);
    statement.runBound();
  }

  /** The C functions are constants of a closure, which halves the time that binding takes. */
  static #binder(): Binder {
    const { sqlite3_bind_double, sqlite3_bind_int, sqlite3_bind_null, sqlite3_bind_text } =
      bindApi();
    return (block, statement, first) => {
      const starts = block.#starts;
      const { parameterCount } = statement;
      // With its width stated, the compiler keeps a BigInt in a register.
      const address = BigInt.asUintN(64, statement.address);
      const text = BigInt.asUintN(64, block.text.address);
      for (let index = 1, cell = first; index <= parameterCount; index++, cell++) {
        const start = starts[cell];
        let code = -1;
        if (start >= 0) {
          const from = BigInt.asUintN(64, text + BigInt(start));
          code = sqlite3_bind_text(address, index, from, block.#ends[cell] - start, STATIC);
        } else if (start === NUMBER) {
          const value = block.#numbers[cell];
          if ((value | 0) === value) code = sqlite3_bind_int(address, index, value | 0);
          else if (!Number.isSafeInteger(value)) code = sqlite3_bind_double(address, index, value);
        } else if (start === NULL) code = sqlite3_bind_null(address, index);
        // A rare kind of cell, or an error to throw.
        if (code !== 0) statement.bindValue(index, block.value(cell));
      }
    };
  }
}
