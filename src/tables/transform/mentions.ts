// What depends on what in a schema. A mention is judged by words alone, so it may be a false one.
import type { Connection } from "../../sqlite/connection.ts";
import { SqliteError } from "../../sqlite/error.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { codeTokens, isToken, type Token, unquote } from "../../sqlite/tokens.ts";
import type { Stored } from "./schema-change.ts";

export function sameName(a: string, b: string): boolean {
  return foldName(a) === foldName(b);
}

/** Whether any of the names is in the SQL. SQLite takes `'a'` for a name in some places. */
export function mentions(sql: string, names: Iterable<string>): boolean {
  const text = foldName(sql);
  const candidates = Array.from(names, foldName)
    .filter((name) => text.includes(name) || /["'`]/.test(name));
  return candidates.length > 0 &&
    codeTokens(text).some((token) => candidates.includes(unquote(token)));
}

/** The tokens that may be columns, in the parentheses of a CHECK, a generated column or an index. */
export function columnTokens(sql: string): Token[] {
  const tokens = codeTokens(sql);
  const open = tokens.findIndex((token) => isToken(token, "("));
  return tokens.filter((token, i) =>
    i > open && (token.kind === "word" || token.kind === "name") &&
    !isToken(tokens[i + 1], "(", ".") && !isToken(tokens[i - 1], "collate", "as") &&
    !(isToken(token, "asc", "desc") && !isToken(tokens[i - 1], "(", ","))
  );
}

/** The table, and the views that read it directly or through one another. */
export function tableAndViews(objects: readonly Stored[], table: string): string[] {
  const names = new Set([table]);
  for (const name of names) {
    for (const view of objects) {
      if (view.type === "view" && mentions(view.sql, [name])) names.add(view.name);
    }
  }
  return [...names];
}

/** The indexes and triggers that go when a table or view is dropped. */
export function attachedTo(objects: readonly Stored[], owner: string): Stored[] {
  return objects.filter(({ type, table }) =>
    (type === "index" || type === "trigger") && sameName(table, owner)
  );
}

/** Nothing if the view is broken. */
export function viewColumns(connection: Connection, view: string): string[] | undefined {
  try {
    using statement = connection.prepare(`SELECT * FROM ${quoteName(view)}`);
    return statement.columnNames;
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
  }
}
