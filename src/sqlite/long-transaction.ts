import type { Connection } from "./connection.ts";
import { Transaction } from "./transaction.ts";

/**
 * A transaction that may write more than SQLite's cache holds.
 *
 * To move pages from its cache to the file, SQLite waits for every reader to leave, and waits anew
 * with each statement. A reader that is feeding us the rows never leaves. So this waits for locks
 * only to begin and to commit; in between, pages stay in memory for as long as there is a reader.
 */
export class LongTransaction extends Transaction {
  readonly #connection: Connection;
  #timeout: number | undefined;

  constructor(connection: Connection) {
    super(connection);
    this.#connection = connection;
    this.#timeout = connection.value<number>("PRAGMA busy_timeout");
    connection.exec("PRAGMA busy_timeout = 0");
  }

  override commit(): void {
    this.#waitAgain();
    super.commit();
  }

  override rollback(): void {
    this.#waitAgain();
    super.rollback();
  }

  #waitAgain(): void {
    if (this.#timeout !== undefined) {
      this.#connection.exec(`PRAGMA busy_timeout = ${this.#timeout}`);
    }
    this.#timeout = undefined;
  }
}
