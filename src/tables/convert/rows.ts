// Reading the rows to convert. Reading and then writing is
// several times faster than one UPDATE with a SQL function, since a call from SQLite into JavaScript
// costs far more than the reverse.
import { integer, MAX_INT64, MIN_INT64, type SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import type { Params, Statement } from "../../sqlite/statement.ts";
import { AlterError } from "../errors.ts";
import {
  columnNames,
  columnsOf,
  findName,
  primaryKeys,
  rowidAlias,
  rowidName,
  tableTraits,
} from "../introspect.ts";
import { attachedTo } from "../transform/mentions.ts";
import { storedObjects } from "../transform/schema-change.ts";

export interface RowFilter {
  /** A SQL condition that chooses the rows. */
  where?: string;
  /** The values of its parameters. */
  whereArgs?: Params;
}

export interface Batch {
  /** The values of each row in turn. */
  values: SqlValue[];
  /** Each row's key; or the first rowid, if the others follow it with no gap. */
  keys: SqlValue[][] | number;
}

const BATCH_ROWS = 256;
/** A batch ends early once it holds this many characters. */
const BATCH_SIZE = 1 << 20;
/** How many batches to read row by row, after one that could not be read as JSON. */
const JSON_PAUSE = 8;
/** Reading waits for writing, so this many batches are read in one go. */
const READ_AHEAD = 64;

export function rowsSql(table: string, selected: string, { where }: RowFilter): string {
  return `SELECT ${selected} FROM ${quoteName(table)}${where ? ` WHERE (${where}\n)` : ""}`;
}

export function countRows(connection: Connection, table: string, filter: RowFilter): number {
  return connection.value<number>(rowsSql(table, "count(*)", filter), filter.whereArgs)!;
}

export function keyOf(connection: Connection, table: string): string[] {
  if (tableTraits(connection, table)!.withoutRowid) return primaryKeys(connection, table);
  const name = rowidAlias(connection, table) ?? rowidName(columnNames(connection, table));
  if (name !== undefined) return [name];
  throw new AlterError(`The rows of "${table}" cannot be told apart: columns hide its rowid.`);
}

export function batchOf(values: SqlValue[], keys: SqlValue[][]): Batch {
  const first = keys[0]?.[0] as number;
  const isRun = Number.isSafeInteger(first) &&
    keys.every((key, i) => key.length === 1 && key[0] === first + i);
  return { values, keys: isRun ? first : keys };
}

export function keyAt({ keys }: Batch, row: number): SqlValue[] {
  return typeof keys === "number" ? [keys + row] : keys[row];
}

export function hasTriggers(connection: Connection, table: string): boolean {
  return attachedTo(storedObjects(connection), table).some(({ type }) => type === "trigger");
}

/**
 * Each chosen row once, in batches, whatever is written to the `targets` columns meanwhile.
 * @param beforeReading waits until no other thread is using the connection
 */
export function* readRows(
  connection: Connection,
  table: string,
  columns: string[],
  targets: string[],
  filter: RowFilter,
  beforeReading?: () => void,
): Generator<Batch> {
  const pending = pendingBatches(connection, table, columns, targets, filter);
  try {
    for (let more = true; more;) {
      const group: Pending[] = [];
      for (let size = 0; group.length < READ_AHEAD && size < BATCH_SIZE;) {
        const { done, value } = pending.next();
        if (!(more = !done)) break;
        group.push(value);
        size += value.size;
      }
      for (const batch of group) yield batch.finish();
      beforeReading?.();
    }
  } finally {
    beforeReading?.();
    pending.return(undefined);
  }
}

/** A batch that has left SQLite. The rest of the work on it can overlap with writing. */
interface Pending {
  /** In characters. */
  size: number;
  finish(): Batch;
}

function* pendingBatches(
  connection: Connection,
  table: string,
  columns: string[],
  targets: string[],
  filter: RowFilter,
): Generator<Pending> {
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
    const batch = stepBatch(statement, columns.length);
    more = batch.more;
    yield batch;
  }
}

export function hasFixedRowids(connection: Connection, table: string, targets: string[]): boolean {
  const { kind, withoutRowid } = tableTraits(connection, table)!;
  return kind === "table" && !withoutRowid &&
    findName(keyOf(connection, table)[0], targets) === undefined;
}

/** The next rows of a statement that gives `width` values and then the key. */
function stepBatch(
  statement: Statement,
  width: number,
): Pending & { more: boolean; lastKey: SqlValue | undefined } {
  statement.exact = true;
  const [values, keys]: [SqlValue[], SqlValue[][]] = [[], []];
  let [size, more] = [0, true];
  while (keys.length < BATCH_ROWS && size < BATCH_SIZE && (more = statement.step())) {
    const row = statement.row();
    keys.push(row.slice(width));
    for (let i = 0; i < width; i++) {
      const value = row[i];
      values.push(value);
      if (typeof value === "string" || value instanceof Uint8Array) size += value.length;
    }
  }
  return { size, more, lastKey: keys.at(-1)?.[0], finish: () => batchOf(values, keys) };
}

function* walkRowids(
  connection: Connection,
  table: string,
  columns: string[],
  rowid: string,
): Generator<Pending> {
  const from = `FROM ${quoteName(table)} NOT INDEXED WHERE ${quoteName(rowid)}`;
  const names = columns.map(quoteName);
  // JSON cannot carry floats and blobs exactly, and long text could fill the memory. A row that has
  // any is left out, which shows in the count.
  const fits = names.map((name) =>
    `(${name} IS NULL OR CASE WHEN +${name} < '' THEN typeof(${name}) = 'integer' AND ` +
    `${name} BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER} ` +
    `ELSE +${name} < x'' AND length(${name}) <= ${BATCH_SIZE / BATCH_ROWS} END)`
  );
  using exact = connection.prepare(`SELECT ${quoteNames([...columns, rowid])} ${from} >= ?`);
  const generated = columnsOf(connection, table).some((column) => column.generated);
  // A generated column may be marked as JSON itself, and would then go into the list unquoted.
  using json = generated || !hasJson(connection) ? undefined : connection.prepare(
    `SELECT count(*), ${names.map((name) => `json_group_array(${name})`).join(", ")} ` +
      `${from} BETWEEN ?1 AND ?1 + ${BATCH_ROWS - 1} AND ${fits.join(" AND ")}`,
  );
  let next: number | bigint = MIN_INT64;
  for (let pause = 0;;) {
    const whole = json && typeof next === "number" && --pause < 0 && jsonBatch(json, next);
    if (whole) {
      yield whole;
      next = next as number + BATCH_ROWS;
      continue;
    }
    if (pause < 0) pause = JSON_PAUSE;
    exact.bind([next]);
    const batch = stepBatch(exact, columns.length);
    exact.reset();
    yield batch;
    if (!batch.more || batch.lastKey === MAX_INT64) return;
    next = integer(BigInt(batch.lastKey as number | bigint) + 1n) as number | bigint;
  }
}

/** The JSON functions were optional before SQLite 3.38. */
function hasJson(connection: Connection): boolean {
  return connection.value("SELECT 1 FROM pragma_function_list WHERE name = 'json_group_array'") ===
    1;
}

/** A batch in one call, if no rowid is missing and JSON can carry every value. */
function jsonBatch(statement: Statement, first: number): Pending | undefined {
  if (!Number.isSafeInteger(first + BATCH_ROWS)) return;
  const [[rows, ...texts]] = [...statement.arrays([first])] as [number, ...string[]][];
  if (rows !== BATCH_ROWS) return;
  const finish = (): Batch => {
    const lists = texts.map((text): SqlValue[] => JSON.parse(text));
    if (lists.length === 1) return { values: lists[0], keys: first };
    const values = [];
    for (let i = 0; i < BATCH_ROWS; i++) for (const list of lists) values.push(list[i]);
    return { values, keys: first };
  };
  return { size: texts.reduce((size, text) => size + text.length, 0), finish };
}
