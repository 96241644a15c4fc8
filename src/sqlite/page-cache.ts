import type { Connection } from "./connection.ts";

/** Until it is disposed of, the connection keeps at least this much of its file in memory. */
export function largerCache(connection: Connection, kilobytes: number): Disposable {
  // A negative size is in kilobytes, and a positive one in pages.
  const before = connection.value<number>("PRAGMA cache_size")!;
  if (before < 0 && -before < kilobytes) connection.exec(`PRAGMA cache_size = -${kilobytes}`);
  return { [Symbol.dispose]: () => connection.exec(`PRAGMA cache_size = ${before}`) };
}
