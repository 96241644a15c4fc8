// The SQL that writes rows with one set of columns, many rows at a time.
import { placed } from "../../base/placed.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { ConstraintError, SqliteError } from "../../sqlite/error.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import type { InsertOptions } from "./options.ts";
import type { InsertTarget, TargetColumn } from "./target.ts";
import { findName } from "../introspect.ts";

/** Rows that are ready to be written, with their cells in the order of the statement's columns. */
export interface RowBatch {
  readonly length: number;
  /** The first rows, if they have been run already with `plainSql`, and how many were written. */
  readonly done?: { rows: number; written: number };
  /** Run `sql` with the cells of `count` rows as its parameters; returns the rows changed. */
  run(sql: string, first: number, count: number): number;
  values(row: number): SqlValue[];
  /** Such as `line 12`. */
  place(row: number): string | undefined;
}

const PARAMETERS_PER_STATEMENT = 500;
const MOST_ROWS_PER_STATEMENT = 50;

export class InsertStatement {
  /** Batches whose length is a multiple of this are written fastest. */
  readonly groupSize: number;
  readonly #connection: Connection;
  readonly #target: InsertTarget;
  readonly #options: InsertOptions;
  readonly #sql = new Map<number, string>();
  /**
   * SQLite checks NOT NULL and CHECK before it looks for the row to update, so an upsert that
   * leaves out a required column must try an UPDATE first. Virtual tables have no other upsert.
   */
  #updatesFirst: boolean;

  constructor(
    connection: Connection,
    target: InsertTarget,
    readonly columns: readonly TargetColumn[],
    options: InsertOptions,
  ) {
    this.#connection = connection;
    this.#target = target;
    this.#options = options;
    this.#updatesFirst = Boolean(options.upsert) && target.traits?.kind === "virtual";
    const fitting = columns.length && Math.floor(PARAMETERS_PER_STATEMENT / columns.length);
    this.groupSize = Math.max(1, Math.min(fitting, MOST_ROWS_PER_STATEMENT));
  }

  /** What `write` runs while no row fails: the SQL for a group, and then for one row. */
  get plainSql(): string[] | undefined {
    return this.#updatesFirst ? undefined : [this.#sqlFor(this.groupSize), this.#sqlFor(1)];
  }

  /** Returns the number of rows that were not ignored. An error names the row at fault. */
  write(batch: RowBatch): number {
    let written = batch.done?.written ?? 0;
    for (let row = batch.done?.rows ?? 0; row < batch.length;) {
      const isGroup = !this.#updatesFirst && this.groupSize > 1 &&
        batch.length - row >= this.groupSize;
      written += isGroup ? this.#writeGroup(batch, row) : this.#writeRow(batch, row);
      row += isGroup ? this.groupSize : 1;
    }
    return written;
  }

  #writeGroup(batch: RowBatch, first: number): number {
    const end = first + this.groupSize;
    try {
      return batch.run(this.#sqlFor(this.groupSize), first, this.groupSize);
    } catch (error) {
      if (!isAboutRow(error)) throw error;
      // A trigger's RAISE(ROLLBACK) has ended the transaction; a second try would be kept.
      if (!this.#connection.inTransaction) {
        throw placed(error, `${batch.place(first)} or one of the next ${this.groupSize - 1}`);
      }
      // One at a time shows the row at fault. After ON CONFLICT FAIL, those before it are still in.
      let written = this.#connection.changes;
      for (let row = first + written; row < end; row++) written += this.#writeRow(batch, row);
      return written;
    }
  }

  #writeRow(batch: RowBatch, row: number): number {
    try {
      if (this.#updatesFirst && this.#update(batch.values(row))) return 1;
      return batch.run(this.#sqlFor(1), row, 1);
    } catch (error) {
      const mayUpdate = this.#options.upsert && !this.#updatesFirst &&
        error instanceof ConstraintError && this.#connection.inTransaction;
      if (!mayUpdate) throw isAboutRow(error) ? placed(error, batch.place(row)) : error;
      this.#updatesFirst = true;
      return this.#writeRow(batch, row);
    }
  }

  #sqlFor(rows: number): string {
    if (!this.#sql.has(rows)) this.#sql.set(rows, this.#insertSql(rows));
    return this.#sql.get(rows)!;
  }

  #insertSql(rows: number): string {
    const { ignore, replace } = this.#options;
    const isVirtual = this.#target.traits?.kind === "virtual";
    const isEmpty = this.columns.length === 0;
    const verb = replace
      ? "INSERT OR REPLACE"
      : ignore && isVirtual
      ? "INSERT OR IGNORE"
      : "INSERT";
    const head = `${verb} INTO ${quoteName(this.#target.table)}`;
    if (isEmpty) return `${head} DEFAULT VALUES`;
    const names = quoteNames(this.columns.map((column) => column.name));
    const row = `(${this.columns.map((column) => column.placeholder).join(", ")})`;
    const values = Array(rows).fill(row).join(", ");
    return `${head} (${names}) VALUES ${values}${isVirtual ? "" : this.#conflictSql()}`;
  }

  #conflictSql(): string {
    // OR IGNORE would also drop, without a word, the rows that break NOT NULL or CHECK.
    if (this.#options.ignore) return " ON CONFLICT DO NOTHING";
    if (!this.#options.upsert) return "";
    const changes = this.columns.filter((column) => !this.#isKey(column))
      .map(({ name }) => `${quoteName(name)} = excluded.${quoteName(name)}`);
    const action = changes.length > 0 ? `UPDATE SET ${changes.join(", ")}` : "NOTHING";
    return ` ON CONFLICT (${quoteNames(this.#target.pk)}) DO ${action}`;
  }

  /** Returns whether there was a row with that key. */
  #update(values: SqlValue[]): boolean {
    const keys = this.columns.filter((column) => this.#isKey(column));
    const others = this.columns.filter((column) => !this.#isKey(column));
    const changed = others.length > 0 ? others : keys;
    const equals = (column: TargetColumn): string =>
      `${quoteName(column.name)} = ${column.placeholder}`;
    const sql = `UPDATE ${quoteName(this.#target.table)} SET ${changed.map(equals).join(", ")} ` +
      `WHERE ${keys.map(equals).join(" AND ")}`;
    const params = [...changed, ...keys].map((column) => values[this.columns.indexOf(column)]);
    return this.#connection.run(sql, params) > 0;
  }

  #isKey(column: TargetColumn): boolean {
    return findName(column.name, this.#target.pk) !== undefined;
  }
}

/** A full disk or a lock has nothing to do with the row that met it. */
function isAboutRow(error: unknown): boolean {
  return error instanceof ConstraintError ||
    error instanceof SqliteError && ["SQLITE_MISMATCH", "SQLITE_TOOBIG"].includes(error.code);
}
