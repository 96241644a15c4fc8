import type { Connection } from "../../sqlite/connection.ts";
import { ExactLiterals } from "../../sqlite/literals.ts";
import { quoteName, quoteNames, quoteValue } from "../../sqlite/quote.ts";
import { codeTokens, isToken, tokenize } from "../../sqlite/tokens.ts";
import {
  columnsOf,
  rowidAlias,
  rowidName,
  type SchemaObject,
  schemaObjects,
  tableTraits,
} from "../introspect.ts";
import { compareCodePoints } from "../../base/json-text.ts";

/** The numbers in a database's header that applications set for themselves. */
export const HEADER_PRAGMAS = ["application_id", "user_version"] as const;

/** SQL statements that recreate the database, as it was at one moment. */
export function* dumpStatements(connection: Connection): Generator<string, void, undefined> {
  using _snapshot = connection.snapshot();
  using literals = new ExactLiterals(connection);
  const objects = schemaObjects(connection).filter(({ sql }) => sql !== null);
  const tables = objects.filter(({ type }) => type === "table")
    .sort((a, b) => compareCodePoints(a.name, b.name));
  const hasVirtual = tables.some(isVirtual);
  // The sqlite3 shell knows a dump by this first line, and only then lets it write to the schema.
  if (hasVirtual) yield "PRAGMA foreign_keys=OFF;";
  yield "BEGIN TRANSACTION;";
  if (hasVirtual) yield "PRAGMA writable_schema=ON;";
  for (const table of tables) yield* tableStatements(connection, table, literals);
  for (const { type, sql } of objects) if (type !== "table") yield terminated(sql!);
  if (tables.some(({ sql }) => codeTokens(sql!).some((token) => isToken(token, "autoincrement")))) {
    yield 'DELETE FROM "sqlite_sequence";';
    yield* insertStatements(connection, "sqlite_sequence", literals);
  }
  for (const pragma of HEADER_PRAGMAS) {
    const value = connection.value(`PRAGMA ${pragma}`);
    if (value !== 0) yield `PRAGMA ${pragma}=${value};`;
  }
  if (hasVirtual) yield "PRAGMA writable_schema=RESET;";
  yield "COMMIT;";
}

function isVirtual({ sql }: SchemaObject): boolean {
  return sql!.startsWith("CREATE VIRTUAL TABLE");
}

function* tableStatements(
  connection: Connection,
  table: SchemaObject,
  literals: ExactLiterals,
): Generator<string> {
  const { name, sql } = table;
  if (isVirtual(table)) {
    // Its data is in shadow tables, which are dumped like any other; CREATE would make them twice.
    const values = ["table", name, name, 0, sql].map(quoteValue).join(",");
    yield `INSERT INTO sqlite_master(type,name,tbl_name,rootpage,sql) VALUES(${values});`;
  } else if (name === "sqlite_stat1" || !name.startsWith("sqlite_")) {
    yield name === "sqlite_stat1" ? 'ANALYZE "sqlite_master";' : terminated(sql!);
    yield* insertStatements(connection, name, literals);
  }
}

/** A stored statement may end in a comment, which would swallow the semicolon. */
function terminated(sql: string): string {
  const last = tokenize(sql).at(-1)!;
  if (last.kind !== "comment" || last.text.startsWith("/*") && last.text.endsWith("*/")) {
    return `${sql};`;
  }
  return sql + (last.text.startsWith("--") ? "\n;" : "*/;");
}

function* insertStatements(
  connection: Connection,
  table: string,
  literals: ExactLiterals,
): Generator<string> {
  const stored = columnsOf(connection, table).filter(({ generated }) => !generated)
    .map(({ name }) => name);
  const rowid = irregularRowid(connection, table);
  const columns = quoteNames(rowid ? [rowid, ...stored] : stored);
  const start = `INSERT INTO ${quoteName(table)}${rowid ? `(${columns})` : ""} VALUES(`;
  using select = connection.prepare(`SELECT ${columns} FROM ${quoteName(table)} NOT INDEXED`);
  select.exact = true;
  while (select.step()) yield `${start}${literals.ofRow(select).join(",")});`;
}

/** The rowid's name, if the table has a rowid that is not one of its columns. */
export function hiddenRowid(connection: Connection, table: string): string | undefined {
  if (tableTraits(connection, table)?.withoutRowid) return undefined;
  if (rowidAlias(connection, table) !== undefined) return undefined;
  return rowidName(columnsOf(connection, table).map(({ name }) => name));
}

/** The hidden rowid, if rows inserted in order would get other ones. Full-text indexes use them. */
function irregularRowid(connection: Connection, table: string): string | undefined {
  const rowid = table.startsWith("sqlite_") ? undefined : hiddenRowid(connection, table);
  const sql = `SELECT min(${rowid}) <> 1 OR max(${rowid}) <> count(*) FROM ${quoteName(table)}`;
  return rowid && connection.value(sql) ? rowid : undefined;
}
