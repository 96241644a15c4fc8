// Rows that wait on disk, packed as bytes, in groups that each fit in memory.
import { float, type SqlValue, WholeFloat } from "../../base/value.ts";
import { Connection } from "../../sqlite/connection.ts";
import { encodeTextInto } from "../../sqlite/memory.ts";
import { shortText, type Statement } from "../../sqlite/statement.ts";
import { CellType } from "../../sqlite/symbols.ts";

/** A bit for each kind of value. Null is 0. */
export const Kind = {
  integer: 1,
  hugeInteger: 2,
  float: 4,
  text: 8,
  /** Has half of a surrogate pair, which UTF-8 cannot hold. */
  brokenText: 16,
  blob: 32,
} as const;

/** A cell as it comes back: text is UTF-8, and broken text is UTF-8 JSON. */
export type Packed = number | bigint | Uint8Array;

export interface RowGroup {
  readonly length: number;
  /** One column's nulls, and what `convert` makes of its other cells. */
  column(index: number, convert: (cell: Packed, kind: number) => unknown): unknown[];
}

/** Roughly the memory that one group's values may take. */
const GROUP_BYTES = 2 << 20;
const CELL_BYTES = 20;

export function unpack(cell: Packed, kind: number): SqlValue {
  if (kind === Kind.float) return float(cell as number);
  if (kind !== Kind.text && kind !== Kind.brokenText) return cell;
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(cell as Uint8Array);
  return kind === Kind.text ? text : JSON.parse(text);
}

export class RowSpool implements Disposable {
  /** The kinds that each column has held. */
  readonly kinds: number[];
  readonly #store = new Connection("");
  /** Each cell is its kind, then eight bytes of number, or four of length and that many more. */
  #bytes = new Uint8Array(1 << 16);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;
  #cells = 0;

  constructor(width: number) {
    this.kinds = Array(width).fill(0);
    this.#store.exec("CREATE TABLE spool (cells); BEGIN");
  }

  add(row: readonly SqlValue[]): void {
    row.forEach((value, i) => this.#addValue(i, value));
    this.#endRow();
  }

  /** The row that an `exact` statement is on, without making strings of its plain text. */
  addCurrent(statement: Statement): void {
    for (let i = 0; i < this.kinds.length; i++) {
      const isText = statement.cellType(i) === CellType.text;
      if (isText && this.#addAscii(i, statement.copyShortText(i))) continue;
      this.#addValue(i, statement.cell(i));
    }
    this.#endRow();
  }

  /** Each group can be read only until the next is asked for. */
  *groups(): Generator<RowGroup> {
    this.#flush();
    const width = this.kinds.length;
    const starts = new Uint32Array(Math.ceil(GROUP_BYTES / CELL_BYTES) + width);
    for (const [blob] of this.#store.arrays("SELECT cells FROM spool ORDER BY rowid")) {
      const bytes = blob as Uint8Array;
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      let cells = 0;
      for (let at = 0; at < bytes.length;) {
        const kind = bytes[starts[cells++] = at++];
        at += kind >= Kind.text ? 4 + view.getUint32(at, true) : kind === 0 ? 0 : 8;
      }
      const cellAt = (at: number, kind: number): Packed => {
        if (kind >= Kind.text) return bytes.subarray(at + 4, at + 4 + view.getUint32(at, true));
        return kind === Kind.hugeInteger ? view.getBigInt64(at, true) : view.getFloat64(at, true);
      };
      yield {
        length: cells / width,
        column(index, convert): unknown[] {
          const values = [];
          for (let cell = index; cell < cells; cell += width) {
            const kind = bytes[starts[cell]];
            values.push(kind === 0 ? null : convert(cellAt(starts[cell] + 1, kind), kind));
          }
          return values;
        },
      };
    }
  }

  [Symbol.dispose](): void {
    this.#store.close();
  }

  #addValue(column: number, value: SqlValue): void {
    if (value === null) this.#length = this.#begin(column, 0, 0);
    else if (typeof value === "string") {
      const isWhole = value.isWellFormed();
      const text = isWhole ? value : JSON.stringify(value);
      const at = this.#begin(column, isWhole ? Kind.text : Kind.brokenText, 4 + 3 * text.length);
      this.#endBytes(at, encodeTextInto(text, this.#bytes, at + 4));
    } else if (value instanceof Uint8Array) {
      const at = this.#begin(column, Kind.blob, 4 + value.length);
      this.#bytes.set(value, at + 4);
      this.#endBytes(at, at + 4 + value.length);
    } else {
      const other = Number.isSafeInteger(value) ? Kind.integer : Kind.float;
      const at = this.#begin(column, typeof value === "bigint" ? Kind.hugeInteger : other, 8);
      if (typeof value === "bigint") this.#view.setBigInt64(at, value, true);
      else this.#view.setFloat64(at, value instanceof WholeFloat ? value.value : value, true);
      this.#length = at + 8;
    }
  }

  /** From `shortText`. Returns false, having added nothing, unless it is all ASCII. */
  #addAscii(column: number, size: number): boolean {
    let bits = 0;
    for (let i = 0; i < size; i++) bits |= shortText[i];
    if (size < 0 || bits >= 0x80) return false;
    const at = this.#begin(column, Kind.text, 4 + size);
    const bytes = this.#bytes;
    for (let i = 0; i < size; i++) bytes[at + 4 + i] = shortText[i];
    this.#endBytes(at, at + 4 + size);
    return true;
  }

  /** Write a cell's kind, make room for `size` more bytes, and return where they go. */
  #begin(column: number, kind: number, size: number): number {
    const needed = this.#length + 1 + size;
    if (needed > this.#bytes.length) {
      const old = this.#bytes.subarray(0, this.#length);
      (this.#bytes = new Uint8Array(Math.ceil(needed * 1.5))).set(old);
      this.#view = new DataView(this.#bytes.buffer);
    }
    this.kinds[column] |= this.#bytes[this.#length] = kind;
    return this.#length + 1;
  }

  #endBytes(at: number, end: number): void {
    this.#view.setUint32(at, end - at - 4, true);
    this.#length = end;
  }

  #endRow(): void {
    this.#cells += this.kinds.length;
    if (this.#length + this.#cells * CELL_BYTES >= GROUP_BYTES) this.#flush();
  }

  #flush(): void {
    if (this.#length === 0) return;
    this.#store.run("INSERT INTO spool VALUES (?)", [this.#bytes.subarray(0, this.#length)]);
    this.#length = this.#cells = 0;
  }
}
