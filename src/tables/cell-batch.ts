import type { SqlValue } from "../base/value.ts";
import type { CsvScanner } from "../formats/read/csv-scanner.ts";
import type { Connection } from "../sqlite/connection.ts";
import { PinnedBytes } from "../sqlite/memory.ts";
import type { Statement } from "../sqlite/statement.ts";
import type { RowBatch } from "./insert-statement.ts";

const [SLICE, NUMBER, VALUE] = [0, 1, 2];

/**
 * Rows whose text is still in the read buffer, from where it is bound without a copy. They must be
 * written before that buffer is filled again.
 */
export class CellBatch implements RowBatch, Disposable {
  length = 0;
  readonly #connection: Connection;
  readonly #width: number;
  readonly #placeAt: (offset: number) => string;
  readonly #statements = new Map<string, Statement>();
  readonly #tags: Uint8Array;
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  readonly #numbers: Float64Array;
  readonly #values: SqlValue[];
  readonly #rowStarts: Int32Array;
  #bytes: Uint8Array | undefined;
  #pinned!: PinnedBytes;

  /** @param placeAt names the row that starts at an offset in the buffer */
  constructor(
    connection: Connection,
    readonly capacity: number,
    width: number,
    placeAt: (offset: number) => string,
  ) {
    this.#connection = connection;
    this.#width = width;
    this.#placeAt = placeAt;
    const cells = capacity * width;
    this.#tags = new Uint8Array(cells);
    this.#starts = new Int32Array(cells);
    this.#ends = new Int32Array(cells);
    this.#numbers = new Float64Array(cells);
    this.#values = Array(cells).fill(null);
    this.#rowStarts = new Int32Array(capacity);
  }

  /** The index of the next row's first cell. */
  get nextCell(): number {
    return this.length * this.#width;
  }

  setSlice(cell: number, start: number, end: number): void {
    this.#tags[cell] = SLICE;
    this.#starts[cell] = start;
    this.#ends[cell] = end;
  }

  setNumber(cell: number, value: number): void {
    this.#tags[cell] = NUMBER;
    this.#numbers[cell] = value;
  }

  setValue(cell: number, value: SqlValue): void {
    this.#tags[cell] = VALUE;
    this.#values[cell] = value;
  }

  /** Keep the row whose cells were just set. */
  add(row: CsvScanner): void {
    if (row.bytes !== this.#bytes) this.#pinned = new PinnedBytes(this.#bytes = row.bytes);
    this.#rowStarts[this.length++] = row.start;
  }

  run(sql: string, first: number, count: number): number {
    let statement = this.#statements.get(sql);
    if (!statement) this.#statements.set(sql, statement = this.#connection.prepare(sql));
    const tags = this.#tags;
    const pinned = this.#pinned;
    const end = (first + count) * this.#width;
    for (let cell = first * this.#width, index = 1; cell < end; cell++, index++) {
      const tag = tags[cell];
      if (tag === SLICE) {
        statement.bindTextSlice(index, pinned, this.#starts[cell], this.#ends[cell]);
      } else if (tag === NUMBER) statement.bindValue(index, this.#numbers[cell]);
      else statement.bindValue(index, this.#values[cell]);
    }
    statement.runBound();
    return this.#connection.changes;
  }

  values(row: number): SqlValue[] {
    return Array.from({ length: this.#width }, (_, i) => {
      const cell = row * this.#width + i;
      if (this.#tags[cell] === NUMBER) return this.#numbers[cell];
      if (this.#tags[cell] === VALUE) return this.#values[cell];
      return decoder.decode(this.#bytes!.subarray(this.#starts[cell], this.#ends[cell]));
    });
  }

  place(row: number): string {
    return this.#placeAt(this.#rowStarts[row]);
  }

  [Symbol.dispose](): void {
    for (const statement of this.#statements.values()) statement.finalize();
  }
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
