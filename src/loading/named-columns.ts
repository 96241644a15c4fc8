import { foldName } from "../sqlite/quote.ts";
import { codeTokens, isToken, type Token, unquote } from "../sqlite/tokens.ts";

/** A test of whether a query could read a column; undefined if it could read one without naming it. */
export function namedColumns(sql: string): ((column: string) => boolean) | undefined {
  const tokens = codeTokens(sql);
  if (isToken(tokens.at(-1), ";")) tokens.pop();
  if (!isToken(tokens[0], "select", "with") || tokens.some(reachesUnnamed)) return undefined;
  const names = new Set(tokens.map((token) => foldName(unquote(token))));
  return (column) => names.has(foldName(column));
}

function reachesUnnamed(token: Token, i: number, tokens: Token[]): boolean {
  if (isToken(token, "*")) {
    return isToken(tokens[i - 1], "select", "distinct", "all", "returning", ",", ".");
  }
  // `x in t` reads a table.
  if (isToken(token, "in")) return !isToken(tokens[i + 1], "(");
  return isToken(token, "natural", ";") || /^(sqlite_|pragma_|dbstat$)/i.test(unquote(token));
}
