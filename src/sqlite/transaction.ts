/** What a transaction needs of its connection. */
interface Connection {
  readonly isReadOnly: boolean;
  readonly inTransaction: boolean;
  run(sql: string): unknown;
  exec(sql: string): unknown;
}

/**
 * A transaction, or a savepoint if one is open already. Disposing of it before `commit()` rolls it
 * back, so `using` undoes the work when an error passes through.
 */
export class Transaction implements Disposable {
  readonly #connection: Connection;
  readonly #nested: boolean;
  #open = true;

  constructor(connection: Connection, { readOnly = connection.isReadOnly } = {}) {
    this.#connection = connection;
    this.#nested = connection.inTransaction;
    // IMMEDIATE waits for the write lock now; a lock that is upgraded later cannot be waited for.
    const begin = readOnly ? "BEGIN" : "BEGIN IMMEDIATE";
    connection.run(this.#nested ? "SAVEPOINT strata" : begin);
  }

  commit(): void {
    this.#connection.run(this.#nested ? "RELEASE strata" : "COMMIT");
    this.#open = false;
  }

  rollback(): void {
    // After a full disk and some other errors, SQLite has rolled everything back by itself.
    if (this.#open && this.#connection.inTransaction) {
      this.#connection.exec(this.#nested ? "ROLLBACK TO strata; RELEASE strata" : "ROLLBACK");
    }
    this.#open = false;
  }

  [Symbol.dispose](): void {
    this.rollback();
  }
}
