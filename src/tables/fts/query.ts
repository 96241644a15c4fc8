// What people type into a search box, as a query that FTS4 and FTS5 accept.
import type { Connection } from "../../sqlite/connection.ts";
import { SqliteError } from "../../sqlite/error.ts";
import { quoteName } from "../../sqlite/quote.ts";

/**
 * Quote each word, so that nothing in it is search syntax. `"quoted phrases"` stay phrases.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(quoteFts('St. "Mary Lake"'), '"St." "Mary Lake"');
 * ```
 */
export function quoteFts(query: string): string {
  // A NUL would end the query early, inside its quotes.
  const terms = query.replaceAll("\0", " ").match(/"[^"]*"?|[^\s"]+/g) ?? [];
  return terms.map((term) => `"${term.replaceAll('"', "")}"`).join(" ") || '""';
}

/** The query as it is if it is valid search syntax for that full-text table, and else quoted. */
export function lenientQuery(connection: Connection, ftsTable: string, query: string): string {
  const name = quoteName(ftsTable);
  // FTS5 keeps a leading `*` for diagnostic commands.
  if (query.startsWith("*") || query.includes("\0")) return quoteFts(query);
  try {
    connection.value(`select rowid from ${name} where ${name} match ? limit 1`, [query]);
    return query;
  } catch (error) {
    if (error instanceof SqliteError && error.code === "SQLITE_ERROR") return quoteFts(query);
    throw error;
  }
}
