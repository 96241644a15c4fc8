// Reading the rows to convert. A row is its values followed by its key. Reading and then writing is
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

const BATCH_ROWS = 256;
/** A batch ends early once it holds this many characters. */
const BATCH_SIZE = 1 << 20;
/** How many batches to read row by row, after one that could not be read as JSON. */
const JSON_PAUSE = 8;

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

export function hasFixedRowids(connection: Connection, table: string, targets: string[]): boolean {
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
