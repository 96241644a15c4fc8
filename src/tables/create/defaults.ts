import { toSqlValue } from "../../base/json-text.ts";
import { fromPlain } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import { quoteValue } from "../../sqlite/quote.ts";

/**
 * A column's default. Text is taken as SQL if it is a quoted literal, a keyword such as
 * `CURRENT_TIMESTAMP`, a call or in parentheses. `{ sql }` and `{ value }` leave no doubt.
 */
export type DefaultValue = SqlValue | boolean | { sql: string } | { value: unknown };

const LITERAL_OR_KEYWORD =
  /^('([^']|'')*'|"([^"]|"")*"|CURRENT_(TIME|DATE|TIMESTAMP)|TRUE|FALSE|NULL)$/i;
const CALL_OR_GROUP = /^\w*\(.*\)$/s;

/** What follows the word DEFAULT. */
export function defaultSql(given: DefaultValue): string {
  if (typeof given === "string") {
    if (LITERAL_OR_KEYWORD.test(given)) return given;
    if (CALL_OR_GROUP.test(given)) return `(${given})`;
  } else if (given?.constructor === Object) {
    const explicit = given as { sql?: string; value?: unknown };
    if (explicit.sql !== undefined) return `(${explicit.sql})`;
    if ("value" in explicit) return quoteValue(toSqlValue(fromPlain(explicit.value)));
  }
  return quoteValue(toSqlValue(fromPlain(given)));
}
