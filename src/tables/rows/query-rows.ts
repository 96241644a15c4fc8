import { UsageError } from "../../base/errors.ts";
import { toObject } from "../../base/plain.ts";
import { uniqueNames } from "../../formats/read/names.ts";
import type { Connection } from "../../sqlite/connection.ts";
import type { Params, Statement } from "../../sqlite/statement.ts";

/** Read at once, so that a short result holds no lock however little of it the caller takes. */
const READ_AHEAD = 100;
/** How much of a result goes into memory when it stands in the way of a change to the schema. */
const MOST_HELD = 2_000_000;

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

/** Yields nothing first, once the statement has started, so that `return()` can release it. */
function* readRows<R>(connection: Connection, sql: string, params: Params): Rows<R | void> {
  let writes = false;
  const source = connection.read(sql, params, (statement) => {
    writes = !statement.isReadOnly;
    return objectsOf<R>(statement, params);
  });
  const held: R[] = [];
  const hold = (rows: number): void => {
    for (let next; held.length < rows && !(next = source.next()).done;) held.push(next.value);
  };
  const readRest = (): void => hold(MOST_HELD);
  try {
    hold(READ_AHEAD);
    if (writes) hold(Infinity);
    else if (held.length === READ_AHEAD) connection.openResults.add(readRest);
    yield;
    for (; held.length > 0; hold(READ_AHEAD)) yield* held.splice(0);
  } finally {
    connection.openResults.delete(readRest);
    source.return();
  }
}

function* objectsOf<R>(statement: Statement, params: Params): Rows<R> {
  if (statement.columnNames.length === 0) {
    throw new UsageError("That SQL returns no rows. Run it with execute().");
  }
  // After the first step, when SQLite has caught up with any change to the schema.
  let names: string[] | undefined;
  for (const row of statement.arrays(params)) {
    yield toObject(names ??= uniqueNames(statement.columnNames, String), row) as R;
  }
}
