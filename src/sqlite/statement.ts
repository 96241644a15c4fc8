import { StrataError } from "../base/errors.ts";
import { toObject } from "../base/plain.ts";
import { float, MAX_INT64, MIN_INT64, type SqlValue, WholeFloat } from "../base/value.ts";
import type { CoreApi } from "./library.ts";
import {
  encodeText,
  encodeTextInto,
  PinnedBytes,
  readBytes,
  readCString,
  readText,
} from "./memory.ts";
import { CellType, STATIC, TRANSIENT } from "./symbols.ts";

export type Bindable = SqlValue | boolean | undefined;
/** Values by position, or by name (without the `:`). */
export type Params = readonly Bindable[] | Readonly<Record<string, Bindable>>;
/** A row as an object, by column name. */
/** A row by its columns' names. */
export type Row = Record<string, SqlValue>;

/** What a statement needs of its connection. */
export interface StatementOwner {
  readonly api: CoreApi;
  lastError(): Error;
  forget(statement: Statement): void;
}

const ROW = 100;
const DONE = 101;

// run() binds text out of this arena, which spares SQLite a malloc and a copy per cell. It is used
// as a stack, because a SQL function may run one statement in the middle of another.
const arena = new PinnedBytes(new Uint8Array(1 << 18));
let arenaTop = 0;

/** What `copyShortText` last copied. */
export const shortText: Uint8Array<ArrayBuffer> = new Uint8Array(1 << 16);
const shortTextPointer = Deno.UnsafePointer.of(shortText);

/** One prepared SQL statement. Parameters count from 1 and columns from 0, as in SQLite. */
export class Statement implements Disposable {
  /** Return `1.0` as a WholeFloat, for callers that print or copy values. */
  exact = false;
  readonly parameterCount: number;
  #handle: Deno.PointerValue;
  readonly #api: CoreApi;
  readonly #owner: StatementOwner;

  /** Made by `Connection.prepare`. */
  constructor(owner: StatementOwner, handle: Deno.PointerValue, readonly sql: string) {
    this.#owner = owner;
    this.#api = owner.api;
    this.#handle = handle;
    this.parameterCount = this.#api.sqlite3_bind_parameter_count(handle);
  }

  /** Empty for a statement that returns no rows. After a schema change, ask after `step()`. */
  get columnNames(): string[] {
    return Array.from(
      { length: this.#api.sqlite3_column_count(this.#handle) },
      (_, i) => readCString(this.#api.sqlite3_column_name(this.#handle, i)),
    );
  }

  /** Without their `:`, `@` or `$`; a bare `?` has the empty name. */
  get parameterNames(): string[] {
    return Array.from(
      { length: this.parameterCount },
      (_, i) => readCString(this.#api.sqlite3_bind_parameter_name(this.#handle, i + 1)).slice(1),
    );
  }

  /** For src/sqlite only. */
  get address(): bigint {
    return Deno.UnsafePointer.value(this.#handle);
  }

  get isReadOnly(): boolean {
    return this.#api.sqlite3_stmt_readonly(this.#handle) !== 0;
  }

  /** Run to the end, dropping any rows. */
  run(params: Params = []): void {
    const base = arenaTop;
    try {
      this.#bindAll(params, STATIC);
      this.runBound();
    } finally {
      arenaTop = base;
    }
  }

  /** Run to the end with the values that are bound already. */
  runBound(): void {
    while (this.step());
  }

  /** The rows as arrays, one at a time. */
  *arrays(params: Params = []): Generator<SqlValue[], void, undefined> {
    this.bind(params);
    try {
      while (this.step()) yield this.row();
    } finally {
      this.reset();
    }
  }

  /** The rows as objects, one at a time. */
  *objects<T = Row>(params: Params = []): Generator<T, void, undefined> {
    let names: string[] | undefined;
    for (const row of this.arrays(params)) yield toObject(names ??= this.columnNames, row) as T;
  }

  /** Go back to the start and set every parameter. */
  bind(params: Params): void {
    this.reset();
    this.#bindAll(params, TRANSIENT);
  }

  bindValue(index: number, value: Bindable): void {
    this.#bind(index, value, TRANSIENT);
  }

  /** As `bindValue`, with no need for the number to be boxed on its way. */
  /** Bind UTF-8 text without copying it. The bytes must stay as they are until the run ends. */
  bindTextSlice(index: number, source: PinnedBytes, start: number, end: number): void {
    const address = BigInt.asUintN(64, source.address + BigInt(start));
    this.#check(this.#api.sqlite3_bind_text(this.#handle, index, address, end - start, STATIC));
  }

  /** Move to the next row. At the end, or on an error, the statement is reset. */
  step(): boolean {
    const code = this.#api.sqlite3_step(this.#handle);
    if (code === ROW) return true;
    const error = code === DONE ? undefined : this.#error();
    this.reset();
    if (error) throw error;
    return false;
  }

  reset(): void {
    this.#api.sqlite3_reset(this.#handle);
  }

  /** The current row. */
  row(): SqlValue[] {
    const width = this.#api.sqlite3_column_count(this.#handle);
    const row: SqlValue[] = [];
    for (let i = 0; i < width; i++) row.push(this.cell(i));
    return row;
  }

  /** One value of the current row. */
  cell(column: number): SqlValue {
    const api = this.#api;
    const handle = this.#handle;
    switch (api.sqlite3_column_type(handle, column)) {
      case CellType.integer: {
        const near = api.sqlite3_column_double(handle, column);
        return Number.isSafeInteger(near) ? near : api.sqlite3_column_int64(handle, column);
      }
      case CellType.float: {
        const value = api.sqlite3_column_double(handle, column);
        return this.exact ? float(value) : value;
      }
      case CellType.text: {
        const text = api.sqlite3_column_text(handle, column);
        return readText(text, api.sqlite3_column_bytes(handle, column));
      }
      case CellType.blob: {
        const blob = api.sqlite3_column_blob(handle, column);
        return readBytes(blob, api.sqlite3_column_bytes(handle, column));
      }
      default:
        return null;
    }
  }

  // For writers that turn cells into bytes without making values of them.

  /** One of {@link CellType}. */
  cellType(column: number): number {
    return this.#api.sqlite3_column_type(this.#handle, column);
  }

  /** A numeric cell. An integer past 2^53 is rounded. */
  cellNumber(column: number): number {
    return this.#api.sqlite3_column_double(this.#handle, column);
  }

  /** A text cell's UTF-8 as it is stored, valid or not. */
  cellBytes(column: number): Uint8Array {
    const text = this.#api.sqlite3_column_text(this.#handle, column);
    return readBytes(text, this.#api.sqlite3_column_bytes(this.#handle, column));
  }

  /** Copy a text cell's UTF-8 into {@link shortText}. Returns its length, or -1 if it is too long. */
  copyShortText(column: number): number {
    const api = this.#api;
    const text = api.sqlite3_column_text(this.#handle, column);
    const length = api.sqlite3_column_bytes(this.#handle, column);
    if (length > shortText.length || text === null) return -1;
    if (api.memcpy) api.memcpy(shortTextPointer, text, BigInt(length));
    else if (length > 0) Deno.UnsafePointerView.copyInto(text, shortText.subarray(0, length));
    return length;
  }

  finalize(): void {
    this.#api.sqlite3_finalize(this.#handle);
    // SQLite answers a null statement with an error, where a freed one would crash.
    this.#handle = null;
    this.#owner.forget(this);
  }

  [Symbol.dispose](): void {
    this.finalize();
  }

  #bindAll(params: Params, lifetime: bigint): void {
    const values: readonly Bindable[] = Array.isArray(params)
      ? params
      : this.#inOrder(params as Record<string, Bindable>);
    if (values.length !== this.parameterCount) {
      throw new StrataError(
        `The SQL has ${this.parameterCount} parameter(s), but was given ${values.length} value(s)`,
      );
    }
    for (let i = 0; i < values.length; i++) this.#bind(i + 1, values[i], lifetime);
  }

  #inOrder(params: Readonly<Record<string, Bindable>>): Bindable[] {
    return this.parameterNames.map((name, i) => {
      if (Object.hasOwn(params, name)) return params[name];
      throw new StrataError(`No value was given for the parameter ${name ? `:${name}` : i + 1}`);
    });
  }

  #bind(index: number, value: Bindable, lifetime: bigint): void {
    const api = this.#api;
    const handle = this.#handle;
    let code: number;
    if (typeof value === "string") code = this.#bindText(index, value, lifetime);
    else if (typeof value === "number") code = this.#bindNumber(index, value);
    else if (value === null || value === undefined) code = api.sqlite3_bind_null(handle, index);
    else code = this.#bindRare(index, value);
    this.#check(code);
  }

  #bindNumber(index: number, value: number): number {
    const api = this.#api;
    if ((value | 0) === value) return api.sqlite3_bind_int(this.#handle, index, value | 0);
    if (!Number.isSafeInteger(value)) return api.sqlite3_bind_double(this.#handle, index, value);
    return api.sqlite3_bind_int64(this.#handle, index, BigInt(value));
  }

  #bindText(index: number, text: string, lifetime: bigint): number {
    const start = arenaTop;
    if (start + text.length * 3 > arena.bytes.length) {
      const { address, bytes } = new PinnedBytes(encodeText(text));
      return this.#api.sqlite3_bind_text(this.#handle, index, address, bytes.length, TRANSIENT);
    }
    const end = encodeTextInto(text, arena.bytes, start);
    if (lifetime === STATIC) arenaTop = end;
    const address = BigInt.asUintN(64, arena.address + BigInt(start));
    return this.#api.sqlite3_bind_text(this.#handle, index, address, end - start, lifetime);
  }

  #bindRare(index: number, value: boolean | bigint | WholeFloat | Uint8Array): number {
    const api = this.#api;
    const handle = this.#handle;
    if (typeof value === "boolean") return api.sqlite3_bind_int(handle, index, value ? 1 : 0);
    if (value instanceof WholeFloat) return api.sqlite3_bind_double(handle, index, value.value);
    if (value instanceof Uint8Array) {
      const { address, bytes } = new PinnedBytes(value);
      return api.sqlite3_bind_blob(handle, index, address, bytes.length, TRANSIENT);
    }
    if (typeof value !== "bigint") {
      throw new StrataError(`Parameter ${index} is not null, a number, text or bytes`);
    }
    if (value < MIN_INT64 || value > MAX_INT64) {
      throw new StrataError(`${value} does not fit in SQLite's 64-bit integers`);
    }
    return api.sqlite3_bind_int64(handle, index, value);
  }

  #check(code: number): void {
    if (code !== 0) throw this.#error();
  }

  #error(): Error {
    if (this.#handle === null) return new StrataError(`The statement is closed: ${this.sql}`);
    return this.#owner.lastError();
  }
}
