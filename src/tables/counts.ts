// Row counts that triggers keep in a `_counts` table, where Datasette and sqlite-utils look for them.
import type { Connection } from "../sqlite/connection.ts";
import { foldName, quoteName, quoteValue } from "../sqlite/quote.ts";
import { findTable, ordinaryTableNames, requireTable, triggersOf } from "./introspect.ts";

const COUNTS = "_counts";
const CREATE_COUNTS = `CREATE TABLE IF NOT EXISTS "_counts"(
   "table" TEXT PRIMARY KEY,
   count INTEGER DEFAULT 0
)`;
const STEPS = { insert: 1, delete: -1 };

function triggerName(table: string, event: string): string {
  return `${table}_counts_${event}`;
}

/** Count the rows of these tables, or of every ordinary table, and keep the counts up to date. */
export function enableCounts(connection: Connection, tables?: readonly string[]): void {
  const names = tables?.map((table) => requireTable(connection, table)) ??
    ordinaryTableNames(connection);
  connection.transaction(() => {
    connection.run(CREATE_COUNTS);
    for (const table of names.filter((name) => name !== COUNTS)) {
      dropTriggers(connection, table);
      // An upsert, because INSERT OR IGNORE on the table would override an OR REPLACE in here.
      for (const [event, step] of Object.entries(STEPS)) {
        connection.run(
          `CREATE TRIGGER ${quoteName(triggerName(table, event))} ` +
            `AFTER ${event.toUpperCase()} ON ${quoteName(table)}\nBEGIN\n` +
            `    INSERT INTO "_counts" VALUES (${quoteValue(table)}, ${step})\n` +
            `    ON CONFLICT ("table") DO UPDATE SET count = count + excluded.count;\nEND`,
        );
      }
      recount(connection, table);
    }
  });
}

/** Stop counting a table's rows. */
export function disableCounts(connection: Connection, table: string): void {
  dropTriggers(connection, table);
  forgetCount(connection, table);
}

export function hasCountsTriggers(connection: Connection, table: string): boolean {
  const triggers = new Set(triggersOf(connection, table).map(({ name }) => foldName(name)));
  return Object.keys(STEPS).every((event) => triggers.has(foldName(triggerName(table, event))));
}

/** Count again the rows of every table that has the triggers, and forget all other counts. */
export function resetCounts(connection: Connection): void {
  connection.transaction(() => {
    connection.run(CREATE_COUNTS);
    connection.run(`DELETE FROM "_counts"`);
    for (const table of ordinaryTableNames(connection)) {
      if (hasCountsTriggers(connection, table)) recount(connection, table);
    }
  });
}

/** The stored counts of these tables, or of all. */
export function cachedCounts(
  connection: Connection,
  tables?: readonly string[],
): Record<string, number> {
  if (findTable(connection, COUNTS) === undefined) return {};
  const wanted = tables?.map(foldName);
  return Object.fromEntries(
    connection.all<{ table: string; count: number }>(`select "table", count from "_counts"`)
      .filter(({ table }) => wanted?.includes(foldName(table)) ?? true)
      .map(({ table, count }) => [table, count]),
  );
}

export function forgetCount(connection: Connection, table: string): void {
  if (Object.keys(cachedCounts(connection, [table])).length === 0) return;
  connection.run(`DELETE FROM "_counts" WHERE "table" = ? COLLATE NOCASE`, [table]);
}

function dropTriggers(connection: Connection, table: string): void {
  for (const event of Object.keys(STEPS)) {
    connection.run(`DROP TRIGGER IF EXISTS ${quoteName(triggerName(table, event))}`);
  }
}

function recount(connection: Connection, table: string): void {
  connection.run(
    `INSERT OR REPLACE INTO "_counts" SELECT ?, count(*) FROM ${quoteName(table)}`,
    [table],
  );
}
