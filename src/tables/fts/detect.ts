// Finding a database's full-text indexes, whichever tool made them.
import { shellWord } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import { codeTokens, isToken, listItems, textOf, unquote } from "../../sqlite/tokens.ts";
import { NoIndexError } from "../errors.ts";
import { columnNames, requireTableOrView } from "../introspect.ts";

export type FtsVersion = "FTS4" | "FTS5";

/** A full-text table. */
export interface FtsIndex {
  name: string;
  version: FtsVersion;
  columns: string[];
  /** The table or view whose text it indexes. Empty if it keeps no text; absent if it has its own. */
  content?: string;
  /** The column of `content` that the index's rowids stand for. */
  contentRowid: string;
  tokenize?: string;
}

/** Every FTS4 and FTS5 table. */
export function ftsIndexes(connection: Connection): FtsIndex[] {
  return connection.all<{ name: string; sql: string }>(
    "select name, sql from sqlite_master where type = 'table' and rootpage = 0",
  ).flatMap(({ name, sql }) => {
    const declared = parseDeclaration(sql);
    return declared ? { name, ...declared, columns: columnNames(connection, name) } : [];
  });
}

function parseDeclaration(sql: string): Omit<FtsIndex, "name" | "columns"> | undefined {
  const tokens = codeTokens(sql);
  const using = tokens.findIndex((token) => isToken(token, "using"));
  const version = unquote(tokens[using + 1]).toUpperCase();
  if (version !== "FTS4" && version !== "FTS5") return undefined;
  const settings = new Map<string, string>();
  for (const [key, equals, ...value] of listItems(tokens, using + 2)) {
    if (!isToken(equals, "=")) continue;
    settings.set(foldName(key.text), value.length === 1 ? unquote(value[0]) : textOf(sql, value));
  }
  return {
    version,
    content: settings.get("content"),
    contentRowid: settings.get("content_rowid") ?? "rowid",
    tokenize: settings.get("tokenize"),
  };
}

/** The full-text indexes of `table`, with `TABLE_fts` first; or itself, if it is one. */
export function ftsIndexesOf(connection: Connection, table: string): FtsIndex[] {
  const wanted = foldName(table);
  const isUsual = (index: FtsIndex): number => Number(foldName(index.name) === `${wanted}_fts`);
  return ftsIndexes(connection)
    .filter(({ name, content }) =>
      foldName(name) === wanted || foldName(content || name) === wanted
    )
    .sort((a, b) => isUsual(b) - isUsual(a));
}

/** The full-text index that a search of `table` uses, if it has one. */
export function detectFts(connection: Connection, table: string): FtsIndex | undefined {
  return ftsIndexesOf(connection, table)[0];
}

export function requireFts(connection: Connection, table: string): FtsIndex {
  const index = detectFts(connection, requireTableOrView(connection, table));
  if (index) return index;
  throw new NoIndexError(
    `Table "${table}" is not configured for full-text search. Set it up with: ` +
      `strata enable-fts ${shellWord(connection.path)} ${shellWord(table)} COLUMN...`,
  );
}
