import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { codeTokens, unquote } from "../../sqlite/tokens.ts";
import { columnsOf } from "../introspect.ts";

const LITERAL = /^([+-]?\s*(0x[\da-f]+|[\d.]+(e[+-]?\d+)?)|x?'([^']|'')*'|true|false|null)$/i;

/** The value of SQL that is one literal. */
export function literalValue(connection: Connection, sql: string): SqlValue | undefined {
  return LITERAL.test(sql) ? connection.value(`select ${sql}`) : undefined;
}

/** The default of each column that has one: its value if it is a literal, and else its SQL. */
export function defaultValues(connection: Connection, table: string): Record<string, SqlValue> {
  const valueOf = (sql: string): SqlValue => {
    const literal = literalValue(connection, sql);
    if (literal !== undefined) return literal;
    // In a default, SQLite takes a quoted name for text.
    const tokens = codeTokens(sql);
    return tokens.length === 1 ? unquote(tokens[0]) : sql;
  };
  return Object.fromEntries(
    columnsOf(connection, table)
      .flatMap(({ name, defaultSql }) => defaultSql === null ? [] : [[name, valueOf(defaultSql)]]),
  );
}
