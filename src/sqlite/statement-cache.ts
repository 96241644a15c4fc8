import type { Statement } from "./statement.ts";

const CAPACITY = 200;

/** A statement on loan. */
export interface Loan {
  readonly statement: Statement;
  isOut: boolean;
  /** Whether it stays prepared after it is given back. */
  isKept: boolean;
}

/** Prepared statements by their SQL. When it is full, the one that was prepared first goes. */
export class StatementCache {
  readonly #loans = new Map<string, Loan>();

  constructor(readonly prepare: (sql: string) => Statement) {}

  /** SQL that runs inside its own loop gets a second statement. */
  borrow(sql: string): Loan {
    const kept = this.#loans.get(sql);
    if (kept && !kept.isOut) {
      kept.isOut = true;
      return kept;
    }
    const loan = { statement: this.prepare(sql), isOut: true, isKept: true };
    if (kept) this.#drop(sql, kept);
    else if (this.#loans.size === CAPACITY) this.#drop(...this.#loans.entries().next().value!);
    this.#loans.set(sql, loan);
    return loan;
  }

  giveBack(loan: Loan): void {
    loan.isOut = false;
    if (!loan.isKept) loan.statement.finalize();
  }

  clear(): void {
    this.#loans.clear();
  }

  #drop(sql: string, loan: Loan): void {
    this.#loans.delete(sql);
    loan.isKept = false;
    if (!loan.isOut) loan.statement.finalize();
  }
}
