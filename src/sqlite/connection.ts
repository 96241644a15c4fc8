import { StrataError } from "../base/errors.ts";
import type { SqlValue } from "../base/value.ts";
import { SqliteError, sqliteError } from "./error.ts";
import { coreApi } from "./library.ts";
import { inSharedMemory, locate } from "./location.ts";
import { cString, PinnedBytes, readCString } from "./memory.ts";
import { quoteName } from "./quote.ts";
import { type Params, type Row, Statement, type StatementOwner } from "./statement.ts";
import { OpenFlag } from "./symbols.ts";
import { type Loan, StatementCache } from "./statement-cache.ts";
import { Transaction } from "./transaction.ts";

export interface OpenOptions {
  /** Never create or change the file. */
  readonly?: boolean;
  /** How long to wait for another connection's lock, in milliseconds. Default 5000. */
  busyTimeout?: number;
  /** The path names a database in memory, which all of this process's connections to it share. */
  sharedMemory?: boolean;
}

/** Sees each statement before it runs. */
export type Tracer = (sql: string, params?: Params) => void;

/** The C handle and callbacks of a connection, for the other files of src/sqlite only. */
export const NATIVE: unique symbol = Symbol("native");

export interface Native extends StatementOwner {
  handle: Deno.PointerValue;
  /** Closed with the connection. */
  readonly callbacks: { close(): void }[];
  /** Set while another thread may be using the connection. Returns once it is not. */
  settle?: () => void;
  /** What a SQL function threw; it becomes the cause of the statement's error. */
  thrown?: unknown;
}

const decoder = new TextDecoder();

/** An open SQLite database. `using` closes it. */
export class Connection implements Disposable {
  tracer: Tracer | undefined;
  readonly isReadOnly: boolean;
  readonly [NATIVE]: Native;
  /** For each result that is still being iterated, a function that reads the rest into memory. */
  readonly openResults: Set<() => void> = new Set();
  readonly #statements = new Set<Statement>();
  readonly #cache = new StatementCache((sql) => this.prepare(sql));

  /** @param path a file, or `:memory:` */
  constructor(readonly path: string = ":memory:", options: OpenOptions = {}) {
    const api = coreApi();
    this.isReadOnly = options.readonly ?? false;
    const access = this.isReadOnly ? OpenFlag.readonly : OpenFlag.readWrite | OpenFlag.create;
    const flags = access | OpenFlag.uri | OpenFlag.noMutex;
    const location = options.sharedMemory ? inSharedMemory(path) : locate(path, this.isReadOnly);
    const out = new BigUint64Array(1);
    const code = api.sqlite3_open_v2(cString(location.uri), out, flags, null);
    this[NATIVE] = {
      api,
      handle: Deno.UnsafePointer.create(out[0]),
      callbacks: [location],
      lastError: () => this.#lastError(),
      forget: (statement) => this.#statements.delete(statement),
    };
    if (code !== 0) {
      const error = this.#lastError();
      this.close();
      throw error;
    }
    api.sqlite3_busy_timeout(this.#handle, options.busyTimeout ?? 5000);
  }

  get inTransaction(): boolean {
    const { api, handle } = this[NATIVE];
    return handle !== null && api.sqlite3_get_autocommit(handle) === 0;
  }

  /** Rows changed by the last INSERT, UPDATE or DELETE. */
  get changes(): number {
    return this[NATIVE].api.sqlite3_changes(this.#handle);
  }

  get lastInsertRowid(): number | bigint {
    const rowid = this[NATIVE].api.sqlite3_last_insert_rowid(this.#handle);
    return Number.isSafeInteger(Number(rowid)) ? Number(rowid) : rowid;
  }

  /** Prepare exactly one statement. The caller disposes of it. */
  prepare(sql: string): Statement {
    let first: Statement | undefined;
    try {
      for (const statement of this.prepareEach(sql)) {
        if (first) {
          statement.finalize();
          throw new StrataError("You can only execute one statement at a time.");
        }
        first = statement;
      }
    } catch (error) {
      first?.finalize();
      throw error;
    }
    if (!first) throw new StrataError("There is no SQL statement to run.");
    return first;
  }

  /** Prepare a script's statements one by one, as they are asked for. The caller disposes of each. */
  *prepareEach(sql: string): Generator<Statement, void, undefined> {
    if (sql.includes("\0")) throw new StrataError("The SQL contains a NUL character.");
    const native = this[NATIVE];
    const script = new PinnedBytes(cString(sql));
    const [out, tail] = [new BigUint64Array(1), new BigUint64Array(1)];
    for (let start = 0; start < script.bytes.length - 1;) {
      const address = script.address + BigInt(start);
      if (native.api.sqlite3_prepare_v2(this.#handle, address, -1, out, tail) !== 0) {
        throw this.#lastError();
      }
      const end = Number(tail[0] - script.address);
      // Comments and white space prepare to nothing.
      if (out[0] !== 0n) {
        const text = decoder.decode(script.bytes.subarray(start, end));
        const statement = new Statement(native, Deno.UnsafePointer.create(out[0]), text);
        this.#statements.add(statement);
        yield statement;
      }
      start = end;
    }
  }

  /** Run a script of any number of statements. */
  exec(sql: string): void {
    this.tracer?.(sql);
    for (using statement of this.prepareEach(sql)) this.#runUnlocked(statement);
  }

  /** Run one statement, and return the number of rows that it changed. */
  run(sql: string, params?: Params): number {
    const loan = this.#borrow(sql, params);
    try {
      this.#runUnlocked(loan.statement, params);
      return this.changes;
    } finally {
      this.#cache.giveBack(loan);
    }
  }

  /** The rows as objects, one at a time. */
  iterate<T = Row>(sql: string, params?: Params): Generator<T, void, undefined> {
    return this.read(sql, params, (statement) => statement.objects<T>(params));
  }

  /** The rows as arrays of exact values (`1.0` is a WholeFloat), one at a time. */
  arrays(sql: string, params?: Params): Generator<SqlValue[], void, undefined> {
    return this.read(sql, params, (statement) => {
      statement.exact = true;
      return statement.arrays(params);
    });
  }

  all<T = Row>(sql: string, params?: Params): T[] {
    return [...this.iterate<T>(sql, params)];
  }

  /** The first row. */
  get<T = Row>(sql: string, params?: Params): T | undefined {
    const [row] = this.iterate<T>(sql, params);
    return row;
  }

  /** The first column of every row. */
  column<T extends SqlValue = SqlValue>(sql: string, params?: Params): T[] {
    const rows = this.read(sql, params, (statement) => statement.arrays(params));
    return Array.from(rows, (row) => row[0] as T);
  }

  /** The first column of the first row. */
  value<T extends SqlValue = SqlValue>(sql: string, params?: Params): T | undefined {
    const loan = this.#borrow(sql, params);
    try {
      loan.statement.bind(params ?? []);
      return loan.statement.step() ? loan.statement.cell(0) as T : undefined;
    } finally {
      loan.statement.reset();
      this.#cache.giveBack(loan);
    }
  }

  /** Start a transaction, nested if one is open: `using work = db.begin(); ...; work.commit()`. */
  begin(): Transaction {
    return new Transaction(this);
  }

  /** Until it is disposed of, all reads see the database as it was at one moment. */
  snapshot(): Transaction {
    return new Transaction(this, { readOnly: true });
  }

  /** Run `work`, which must not be async, as one transaction. */
  transaction<T>(work: () => T): T {
    using transaction = this.begin();
    const result = work();
    if (result instanceof Promise) {
      throw new StrataError("transaction() cannot wait for an async function; use begin().");
    }
    transaction.commit();
    return result;
  }

  attach(alias: string, path: string, options: Pick<OpenOptions, "readonly"> = {}): void {
    const location = locate(path, this.isReadOnly || (options.readonly ?? false));
    this[NATIVE].callbacks.push(location);
    this.run(`ATTACH DATABASE ? AS ${quoteName(alias)}`, [location.uri]);
  }

  close(): void {
    const native = this[NATIVE];
    native.settle?.();
    for (const statement of this.#statements) statement.finalize();
    this.#cache.clear();
    native.api.sqlite3_close_v2(native.handle);
    native.handle = null;
    for (const callback of native.callbacks.splice(0)) callback.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  get #handle(): Deno.PointerObject {
    const { handle, settle } = this[NATIVE];
    settle?.();
    if (handle === null) throw new StrataError(`The database is closed: ${this.path}`);
    return handle;
  }

  /** Iterate whatever `read` makes of the statement, which is prepared only once. */
  *read<T>(
    sql: string,
    params: Params | undefined,
    read: (statement: Statement) => Iterable<T>,
  ): Generator<T, void, undefined> {
    const loan = this.#borrow(sql, params);
    try {
      yield* read(loan.statement);
    } finally {
      loan.statement.exact = false;
      this.#cache.giveBack(loan);
    }
  }

  /** SQLite drops no table or index while any result is open, even one of another table. */
  #runUnlocked(statement: Statement, params?: Params): void {
    try {
      statement.run(params);
    } catch (error) {
      const isLocked = error instanceof SqliteError && error.code === "SQLITE_LOCKED";
      if (!isLocked || this.openResults.size === 0) throw error;
      for (const readRest of this.openResults) readRest();
      statement.run(params);
    }
  }

  #borrow(sql: string, params: Params | undefined): Loan {
    this[NATIVE].settle?.();
    this.tracer?.(sql, params);
    return this.#cache.borrow(sql);
  }

  #lastError(): Error {
    const native = this[NATIVE];
    const message = readCString(native.api.sqlite3_errmsg(native.handle));
    const code = native.api.sqlite3_extended_errcode(native.handle);
    const error = sqliteError(message, code, this.path);
    if (native.thrown !== undefined) error.cause = native.thrown;
    native.thrown = undefined;
    return error;
  }
}
