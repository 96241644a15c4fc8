import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import {
  closingParenthesis,
  codeTokens,
  isToken,
  listItems,
  textOf,
  unquote,
} from "../../sqlite/tokens.ts";
import { literalValue } from "./default-values.ts";
import { type Constraint, parseCreateTable } from "./definition.ts";
import { findObject, virtualTableUsing } from "../introspect.ts";

/** A CHECK constraint. */
export interface Check {
  /** The expression inside the parentheses. */
  check: string;
  /** Empty if the constraint has no name. */
  name: string;
  /** The column that it is declared on; empty for a constraint of the table. */
  column: string;
  /** The allowed values, if the whole expression is `column IN (literal, ...)`. */
  options: SqlValue[] | null;
}

/** A table's CHECK constraints: its columns', then its own. */
export function checksOf(connection: Connection, table: string): Check[] {
  const object = findObject(connection, table);
  if (object?.type !== "table" || virtualTableUsing(connection, table) !== undefined) return [];
  const { columns, constraints } = parseCreateTable(object.sql!);
  return [...columns, { name: "", constraints }].flatMap((owner) =>
    (owner.constraints as Constraint[]).filter(({ kind }) => kind === "check").map(
      ({ name = "", sql }) => {
        const check = sql.slice(sql.indexOf("(") + 1, sql.lastIndexOf(")")).trim();
        return { check, name, column: owner.name, options: choices(connection, check, owner.name) };
      },
    )
  );
}

function choices(connection: Connection, check: string, column: string): SqlValue[] | null {
  const tokens = codeTokens(check);
  const isList = foldName(unquote(tokens[0])) === foldName(column) && isToken(tokens[1], "in") &&
    isToken(tokens[2], "(") && closingParenthesis(tokens, 2) === tokens.length - 1;
  if (!isList) return null;
  const values = listItems(tokens, 2).map((item) => literalValue(connection, textOf(check, item)));
  return values.includes(undefined) ? null : values as SqlValue[];
}
