import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import type { Transaction } from "../../sqlite/transaction.ts";
import { WriteQueue } from "../../sqlite/write-queue.ts";
import { setJournalMode } from "../../tables/upkeep/journal-mode.ts";

const PRAGMAS = {
  cache_size: -16_000,
  // Readers are locked out once changes spill from memory, so let them grow to this many pages.
  cache_spill: 5000,
  // Once we are writing, a reader that holds up a commit is worth waiting for.
  busy_timeout: 60_000,
};

/** The transactions of one run, back to back. Disposing of it undoes what was not saved. */
export class WriteLock implements Disposable {
  readonly writes: WriteQueue;
  #transaction: Transaction;
  readonly #restore: string[] = [];

  constructor(readonly connection: Connection, readonly wal = false) {
    this.writes = new WriteQueue(connection);
    this.#transaction = this.#begin();
    try {
      for (const [name, value] of Object.entries(PRAGMAS)) {
        this.#restore.push(`pragma ${name} = ${connection.value(`pragma ${name}`)};`);
        connection.exec(`pragma ${name} = ${value}`);
      }
    } catch (error) {
      this.#transaction.rollback();
      throw error;
    }
  }

  /** Make the work so far permanent, and go on. `state` tells whether another run got in between. */
  checkpoint(state: () => unknown): void {
    const before = state();
    this.commit();
    this.#transaction = this.#begin();
    if (state() === before) return;
    throw new StrataError(
      `Another import is writing the same history to ${this.connection.path}, so this one stops.`,
    );
  }

  commit(): void {
    this.#transaction.commit();
    if (this.wal) setJournalMode(this.connection, "wal");
  }

  [Symbol.dispose](): void {
    this.writes[Symbol.dispose]();
    this.#transaction.rollback();
    this.connection.exec(this.#restore.join(""));
  }

  #begin(): Transaction {
    const transaction = this.connection.begin();
    // An item's row is written after its versions.
    this.connection.exec("pragma defer_foreign_keys = on");
    return transaction;
  }
}
