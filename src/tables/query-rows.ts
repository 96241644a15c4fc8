import { UsageError } from "../base/errors.ts";
import { toObject } from "../base/plain.ts";
import { uniqueNames } from "../formats/write/row-writer.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Params } from "../sqlite/statement.ts";

/** Read at once, so that a short result holds no lock however little of it the caller takes. */
const READ_AHEAD = 100;

/**
 * Start a query now, and give its rows as they are asked for. A statement that writes is run to its
 * end. Columns that share a name become `id`, `id_2`.
 */
export function queryRows<R>(connection: Connection, sql: string, params: Params): Rows<R> {
  const rows = readRows<R>(connection, sql, params);
  rows.next();
  return rows as Rows<R>;
}

/** Rows that are read as they are iterated. `.toArray()` reads them all. */
export type Rows<R> = Generator<R, void, undefined>;

/** Yields nothing first, once the statement has started; `finally` can then run on `return()`. */
function* readRows<R>(connection: Connection, sql: string, params: Params): Rows<R | void> {
  connection.tracer?.(sql, params);
  using statement = connection.prepare(sql);
  const names = uniqueNames(statement.columnNames);
  if (names.length === 0) throw new UsageError("That SQL returns no rows. Run it with execute().");
  const read = (): R => toObject(names, statement.row()) as R;
  statement.bind(params);
  const limit = statement.isReadOnly ? READ_AHEAD : Infinity;
  const first: R[] = [];
  while (first.length < limit && statement.step()) first.push(read());
  const hasMore = first.length === limit;
  if (!hasMore) statement.finalize();
  yield;
  yield* first;
  while (hasMore && statement.step()) yield read();
}
