// Reading rows and writing them back, one by one. That is several times faster than one UPDATE
// with a SQL function, since a call from SQLite into JavaScript costs far more than the reverse.
// A row is its values followed by its key.
import { numberText, type SqlValue } from "../base/value.ts";
import type { Connection } from "../sqlite/connection.ts";
import { quoteName, quoteNames } from "../sqlite/quote.ts";
import type { Params, Statement } from "../sqlite/statement.ts";
import { affinityOf } from "./column-types.ts";
import { AlterError } from "./errors.ts";
import {
  columnNames,
  columnsOf,
  findName,
  findObject,
  primaryKeys,
  rowidAlias,
  rowidName,
  tableTraits,
} from "./introspect.ts";
import { attachedTo, mentions } from "./mentions.ts";
import { storedObjects } from "./schema-change.ts";

export interface RowFilter {
  /** A SQL condition that chooses the rows. */
  where?: string;
  /** The values of its parameters. */
  whereArgs?: Params;
}

const BATCH_ROWS = 500;
const BATCH_SIZE = 1 << 20;

export function rowsSql(table: string, selected: string, { where }: RowFilter): string {
  return `SELECT ${selected} FROM ${quoteName(table)}${where ? ` WHERE (${where}\n)` : ""}`;
}

export function countRows(connection: Connection, table: string, filter: RowFilter): number {
  return connection.value<number>(rowsSql(table, "count(*)", filter), filter.whereArgs)!;
}

function keyOf(connection: Connection, table: string): string[] {
  if (tableTraits(connection, table)!.withoutRowid) return primaryKeys(connection, table);
  const name = rowidAlias(connection, table) ?? rowidName(columnNames(connection, table));
  if (name !== undefined) return [name];
  throw new AlterError(`The rows of "${table}" cannot be told apart: columns hide its rowid.`);
}

/** Yields each chosen row once, whatever is written to the `targets` columns meanwhile. */
export class RowScan implements Disposable {
  readonly hasTriggers: boolean;
  readonly #statement: Statement;
  readonly #count: () => number;

  constructor(
    connection: Connection,
    table: string,
    columns: string[],
    targets: string[],
    filter: RowFilter,
  ) {
    const key = keyOf(connection, table);
    const { kind, withoutRowid } = tableTraits(connection, table)!;
    this.hasTriggers = attachedTo(storedObjects(connection), table)
      .some(({ type }) => type === "trigger");
    const select = rowsSql(table, quoteNames([...columns, ...key]), filter);
    // Only a plain walk in rowid order is safe from its own writes.
    const isSafe = !filter.where && !this.hasTriggers && !withoutRowid && kind === "table" &&
      findName(key[0], targets) === undefined;
    this.#statement = connection.prepare(
      isSafe
        ? `${select} NOT INDEXED`
        : `WITH "strata rows" AS MATERIALIZED (${select}) SELECT * FROM "strata rows"`,
    );
    this.#statement.exact = true;
    this.#statement.bind(filter.whereArgs ?? []);
    this.#count = () => countRows(connection, table, filter);
  }

  /** In batches, because SQLite must find its place again after each write. */
  *batches(progress?: (done: number, total: number) => void): Generator<SqlValue[][]> {
    const total = progress ? this.#count() : 0;
    for (let done = 0, more = true; more;) {
      const batch: SqlValue[][] = [];
      for (let size = 0; batch.length < BATCH_ROWS && size < BATCH_SIZE;) {
        if (!(more = this.#statement.step())) break;
        const row = this.#statement.row();
        batch.push(row);
        if (typeof row[0] === "string" || row[0] instanceof Uint8Array) size += row[0].length;
      }
      yield batch;
      progress?.(done += batch.length, total);
    }
  }

  [Symbol.dispose](): void {
    this.#statement.finalize();
  }
}

/** Sets some columns of the row that has a key. */
export class RowUpdate implements Disposable {
  readonly #statement: Statement;
  readonly #textColumns: number[];

  constructor(connection: Connection, table: string, columns: string[]) {
    const equal = (names: string[]): string[] => names.map((name) => `${quoteName(name)} = ?`);
    // A constraint's ON CONFLICT would delete or skip rows without a word.
    const resolves = mentions(findObject(connection, table)!.sql!, ["conflict"]);
    this.#statement = connection.prepare(
      `UPDATE ${resolves ? "OR ABORT " : ""}${quoteName(table)} SET ${equal(columns).join(", ")} ` +
        `WHERE ${equal(keyOf(connection, table)).join(" AND ")}`,
    );
    const texts = columnsOf(connection, table).filter(({ type }) => affinityOf(type) === "text")
      .map(({ name }) => name);
    this.#textColumns = columns.flatMap((name, i) => findName(name, texts) === undefined ? [] : i);
  }

  run(row: SqlValue[]): void {
    // SQLite would keep only 15 digits of a float in a text column.
    for (const i of this.#textColumns) {
      const value = row[i];
      if (typeof value === "number") row[i] = numberText(value);
    }
    this.#statement.run(row);
  }

  [Symbol.dispose](): void {
    this.#statement.finalize();
  }
}
