import { withSuggestion } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { codeTokens, isToken, replaceSpans } from "../../sqlite/tokens.ts";
import { disableCounts, enableCounts, hasCountsTriggers } from "../counts.ts";
import { freeName } from "./create-index.ts";
import { alreadyExists } from "./create-table.ts";
import type { IgnoreOptions } from "./drop.ts";
import { NoTableError } from "../errors.ts";
import { ftsIndexes } from "../fts/detect.ts";
import { rebuildFts } from "../fts/fts.ts";
import { findObject, findTable, requireTable, tableNames } from "../introspect.ts";

/**
 * Rename a table. SQLite carries the name into foreign keys, views and triggers; this also carries
 * it into full-text indexes and cached counts, which hold it as text.
 */
export function renameTable(
  connection: Connection,
  table: string,
  newName: string,
  { ignore }: IgnoreOptions = {},
): void {
  if (ignore && findTable(connection, table) === undefined) return;
  if (!findObject(connection, table)) {
    const message = `Table "${table}" could not be renamed. no such table: ${table}`;
    throw new NoTableError(withSuggestion(message, table, tableNames(connection)));
  }
  const oldName = requireTable(connection, table);
  const existing = findObject(connection, newName);
  if (existing && existing.name !== oldName) throw alreadyExists(existing);
  if (oldName === newName) return;
  connection.transaction(() => {
    const wasCounted = hasCountsTriggers(connection, oldName);
    if (wasCounted) disableCounts(connection, oldName);
    // SQLite refuses a change of letter case alone, so that takes two steps.
    const names = [oldName, ...existing ? [freeName(connection, newName)] : [], newName];
    for (let i = 1; i < names.length; i++) {
      connection.run(`ALTER TABLE ${quoteName(names[i - 1])} RENAME TO ${quoteName(names[i])}`);
    }
    if (wasCounted) enableCounts(connection, [newName]);
    for (const { name, content } of ftsIndexes(connection)) {
      if (content && foldName(content) === foldName(oldName)) repoint(connection, name, newName);
    }
  });
}

/** A virtual table's arguments cannot be altered, so it is declared and filled again. */
function repoint(connection: Connection, ftsTable: string, content: string): void {
  const sql = findObject(connection, ftsTable)!.sql!;
  const tokens = codeTokens(sql);
  const value = tokens.find((_, i) =>
    isToken(tokens[i - 2], "content") && isToken(tokens[i - 1], "=")
  )!;
  connection.run(`DROP TABLE ${quoteName(ftsTable)}`);
  connection.run(replaceSpans(sql, [[value, quoteName(content)]]));
  rebuildFts(connection, ftsTable);
}
