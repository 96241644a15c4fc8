// A scope is some columns' fixed values, which mark the rows that a scoped table may see.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteValue } from "../../sqlite/quote.ts";
import type { SqlValue } from "../../base/value.ts";

export type Scope = ReadonlyMap<string, SqlValue>;

const GUARDED_EVENTS = ["UPDATE", "DELETE"];

/**
 * The condition on `row`, a quoted table name or `old`. It has literals, so that it can join a
 * condition with parameters of either style.
 */
export function scopeSql(scope: Scope, row: string): string {
  return Array.from(scope, ([name, value]) => `${row}.${quoteName(name)} is ${quoteValue(value)}`)
    .join(" and ") || "1";
}

/** Run an upsert or a replace, which fails if a key leads it to a row outside the scope. */
export function confineToScope<T>(
  connection: Connection,
  table: string,
  scope: Scope,
  write: () => T,
): T {
  const message = quoteValue(`A row of "${table}" outside this scope has the same key.`);
  const wasRecursive = connection.value("PRAGMA recursive_triggers");
  // REPLACE fires delete triggers only with this setting.
  connection.run("PRAGMA recursive_triggers = ON");
  try {
    return connection.transaction(() => {
      for (const event of GUARDED_EVENTS) {
        connection.run(
          `CREATE TEMP TRIGGER strata_scope_${event} BEFORE ${event} ON ${quoteName(table)} ` +
            `WHEN NOT (${scopeSql(scope, "old")}) BEGIN SELECT RAISE(ABORT, ${message}); END`,
        );
      }
      const result = write();
      for (const event of GUARDED_EVENTS) connection.run(`DROP TRIGGER temp.strata_scope_${event}`);
      return result;
    });
  } finally {
    connection.run(`PRAGMA recursive_triggers = ${wasRecursive}`);
  }
}
