// Reading rows and writing them back. That is several times faster than one UPDATE with a SQL
// function, since a call from SQLite into JavaScript costs far more than the reverse. A row is its
// values followed by its key. Rows with consecutive rowids go a block at a time.
import { integer, MAX_INT64, MIN_INT64, numberText, type SqlValue } from "../base/value.ts";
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
import { attachedTo } from "./mentions.ts";
import { orAbort, storedObjects } from "./schema-change.ts";

export interface RowFilter {
  /** A SQL condition that chooses the rows. */
  where?: string;
  /** The values of its parameters. */
  whereArgs?: Params;
}

const BLOCK_ROWS = 64;
const BATCH_ROWS = 4 * BLOCK_ROWS;
/** A batch ends early once it holds this many characters. */
const BATCH_SIZE = 1 << 20;
const BLOCK_COLUMNS = 16;
/** How many batches to read row by row, after one that could not be read as JSON. */
const JSON_PAUSE = 8;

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

export function hasTriggers(connection: Connection, table: string): boolean {
  return attachedTo(storedObjects(connection), table).some(({ type }) => type === "trigger");
}

/** Each chosen row once, in batches, whatever is written to the `targets` columns meanwhile. */
export function* readRows(
  connection: Connection,
  table: string,
  columns: string[],
  targets: string[],
  filter: RowFilter,
): Generator<SqlValue[][]> {
  const key = keyOf(connection, table);
  // Only a plain walk in rowid order is safe from its own writes.
  if (
    !filter.where && !hasTriggers(connection, table) && hasFixedRowids(connection, table, targets)
  ) {
    return yield* walkRowids(connection, table, columns, key[0]);
  }
  const select = rowsSql(table, quoteNames([...columns, ...key]), filter);
  using statement = connection.prepare(
    `WITH "strata rows" AS MATERIALIZED (${select}) SELECT * FROM "strata rows"`,
  );
  statement.bind(filter.whereArgs ?? []);
  for (let more = true; more;) {
    const batch: SqlValue[][] = [];
    more = fillBatch(statement, batch);
    yield batch;
  }
}

function hasFixedRowids(connection: Connection, table: string, targets: string[]): boolean {
  const { kind, withoutRowid } = tableTraits(connection, table)!;
  return kind === "table" && !withoutRowid &&
    findName(keyOf(connection, table)[0], targets) === undefined;
}

/** False once the statement has no more rows. */
function fillBatch(statement: Statement, batch: SqlValue[][]): boolean {
  statement.exact = true;
  for (let size = 0; batch.length < BATCH_ROWS && size < BATCH_SIZE;) {
    if (!statement.step()) return false;
    const row = statement.row();
    batch.push(row);
    if (typeof row[0] === "string" || row[0] instanceof Uint8Array) size += row[0].length;
  }
  return true;
}

function* walkRowids(
  connection: Connection,
  table: string,
  columns: string[],
  rowid: string,
): Generator<SqlValue[][]> {
  const from = `FROM ${quoteName(table)} NOT INDEXED WHERE ${quoteName(rowid)}`;
  // JSON cannot carry floats and blobs exactly, so 0.5 takes their place, and that of long text.
  const lists = columns.map(quoteName).map((name) =>
    `json_group_array(CASE WHEN typeof(${name}) IN ('real', 'blob') ` +
    `OR length(${name}) > ${BATCH_SIZE / BATCH_ROWS} THEN 0.5 ELSE ${name} END)`
  );
  using exact = connection.prepare(`SELECT ${quoteNames([...columns, rowid])} ${from} >= ?`);
  const generated = columnsOf(connection, table).some((column) => column.generated);
  // A generated column may be marked as JSON itself, and would then go into the list unquoted.
  using json = generated || !hasJson(connection) ? undefined : connection.prepare(
    `SELECT ${lists.join(", ")} ${from} BETWEEN ?1 AND ?1 + ${BATCH_ROWS - 1}`,
  );
  let next: number | bigint = MIN_INT64;
  for (let pause = 0, more = true; more;) {
    let batch = json && typeof next === "number" && --pause < 0 ? jsonBatch(json, next) : undefined;
    if (!batch) {
      if (pause < 0) pause = JSON_PAUSE;
      exact.bind([next]);
      more = fillBatch(exact, batch = []);
      exact.reset();
    }
    const last = batch.at(-1)?.at(-1) as number | bigint;
    if (last === MAX_INT64) more = false;
    else if (more) next = integer(BigInt(last) + 1n) as number | bigint;
    yield batch;
  }
}

/** The JSON functions were optional before SQLite 3.38. */
function hasJson(connection: Connection): boolean {
  return connection.value("SELECT 1 FROM pragma_function_list WHERE name = 'json_group_array'") ===
    1;
}

/** A batch in one call, if no rowid is missing and JSON can carry every value. */
function jsonBatch(statement: Statement, first: number): SqlValue[][] | undefined {
  if (!Number.isSafeInteger(first + BATCH_ROWS)) return;
  const [texts] = statement.arrays([first]);
  const lists = texts.map((text): SqlValue[] => JSON.parse(text as string));
  const isExact = (value: SqlValue): boolean =>
    typeof value !== "number" || Number.isSafeInteger(value);
  if (!lists.every((list) => list.length === BATCH_ROWS && list.every(isExact))) return;
  if (lists.length === 1) return lists[0].map((value, i) => [value, first + i]);
  return lists[0].map((_, i) => [...lists.map((list) => list[i]), first + i]);
}

/** Sets some columns of the rows that have certain keys. */
export class RowUpdate implements Disposable {
  readonly #row: Statement;
  readonly #block: Statement | undefined;
  readonly #width: number;
  readonly #textColumns: number[];

  constructor(connection: Connection, table: string, columns: string[]) {
    const [names, key] = [columns, keyOf(connection, table)].map((list) => list.map(quoteName));
    const update = `UPDATE${orAbort(findObject(connection, table)!.sql!)} ${quoteName(table)} SET`;
    const equal = (list: string[]): string[] => list.map((name) => `${name} = ?`);
    this.#row = connection.prepare(
      `${update} ${equal(names).join(", ")} WHERE ${equal(key).join(" AND ")}`,
    );
    if (columns.length <= BLOCK_COLUMNS && hasFixedRowids(connection, table, columns)) {
      const values = names.map((name, i) => `${name} = ${pickSql(key[0], 2 + i * BLOCK_ROWS)}`);
      this.#block = connection.prepare(
        `${update} ${values.join(", ")} WHERE ${key[0]} BETWEEN ?1 AND ?1 + ${BLOCK_ROWS - 1}`,
      );
    }
    this.#width = columns.length;
    const texts = columnsOf(connection, table).filter(({ type }) => affinityOf(type) === "text")
      .map(({ name }) => name);
    this.#textColumns = columns.flatMap((name, i) => findName(name, texts) === undefined ? [] : i);
  }

  run(rows: SqlValue[][]): void {
    // SQLite would keep only 15 digits of a float in a text column.
    for (const i of this.#textColumns) {
      for (const row of rows) if (typeof row[i] === "number") row[i] = numberText(row[i] as number);
    }
    for (let start = 0; start < rows.length;) {
      const end = this.#endOfRun(rows, start);
      if (end - start === BLOCK_ROWS) this.#runBlock(rows, start);
      else for (let i = start; i < end; i++) this.#row.run(rows[i]);
      start = end;
    }
  }

  #endOfRun(rows: SqlValue[][], start: number): number {
    const first = rows[start][this.#width];
    let end = start + 1;
    if (!this.#block || typeof first !== "number") return end;
    while (end - start < BLOCK_ROWS && rows[end]?.[this.#width] === first + (end - start)) end++;
    return end;
  }

  #runBlock(rows: SqlValue[][], start: number): void {
    const values = [rows[start][this.#width]];
    for (let column = 0; column < this.#width; column++) {
      for (let i = start; i < start + BLOCK_ROWS; i++) values.push(rows[i][column]);
    }
    this.#block!.run(values);
  }

  [Symbol.dispose](): void {
    this.#row.finalize();
    this.#block?.finalize();
  }
}

/** A binary search for the parameter of this row, in the block whose first rowid is ?1. */
function pickSql(rowid: string, firstParameter: number, low = 0, high = BLOCK_ROWS): string {
  if (high - low === 1) return `?${firstParameter + low}`;
  const middle = (low + high) >> 1;
  return `CASE WHEN ${rowid} < ?1 + ${middle} THEN ${
    pickSql(rowid, firstParameter, low, middle)
  } ` +
    `ELSE ${pickSql(rowid, firstParameter, middle, high)} END`;
}
