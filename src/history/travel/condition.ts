// A user's SQL condition on one item's values.
import { UsageError } from "../../base/errors.ts";
import { looksNumeric } from "../../formats/text-numbers.ts";
import { SqliteError } from "../../sqlite/error.ts";
import { quoteName, quoteValue } from "../../sqlite/quote.ts";
import { codeTokens, isToken, replaceSpans, type Token, unquote } from "../../sqlite/tokens.ts";
import { fold } from "../names.ts";
import { parseTime } from "../time.ts";
import { columnSql, findColumn, noColumn } from "./fields.ts";
import type { DataColumn, HistoryLayout } from "./layout.ts";
import { numberShare, numberSql } from "./numbers.ts";

const ORDERINGS = ["<", "<=", ">", ">=", "between"];
const EQUALITIES = ["=", "==", "!=", "<>", "in"];
const KEYWORDS = ["and", "or", "not", "in", "is", "null", "case", "when", "then", "else", "end"];

/**
 * SQL that is 1 or 0, to stand where {@link columnSql} can.
 * @param option the condition's name in an error
 */
export function conditionSql(layout: HistoryLayout, condition: string, option: string): string {
  const tokens = codeTokens(condition);
  const fail = (why: string): never => {
    throw new UsageError(`Cannot use ${option} "${condition}": ${why}`);
  };
  if (tokens.length === 0) fail("it is empty.");
  if (!isOneExpression(tokens)) fail("it must be one SQL expression, with no parameters.");
  const misquoted = (text: string): string | undefined =>
    layout.columns.find(({ key }) => /\W/.test(key) && fold(text).includes(fold(key)))?.key;
  const used = new Set<DataColumn>();
  const edits: [Token, string][] = [];
  for (const [i, token] of tokens.entries()) {
    if (token.kind !== "name" && token.kind !== "word" || isToken(tokens[i + 1], "(")) continue;
    const column = findColumn(layout, unquote(token));
    if (column) used.add(column);
    if (isToken(token, ...KEYWORDS)) continue;
    if (column && !isToken(tokens[i - 1], ".")) {
      edits.push([token, reading(layout, column, tokens, i, fail)]);
    } else if (token.text[0] === '"') edits.push([token, strictName(unquote(token))]);
  }
  const inSingleQuotes = tokens.find((token) =>
    token.kind === "string" && findColumn(layout, unquote(token))
  );
  if (used.size === 0 && inSingleQuotes) fail(quotingAdvice(unquote(inSingleQuotes)));
  const test = (value: (column: DataColumn) => string): string => {
    const scope = Array.from(used, (column) => `${value(column)} as ${quoteName(column.key)}`);
    return `select 1 from (select ${scope.join(", ") || "1"})
      where (${replaceSpans(condition, edits)}\n)`;
  };
  try {
    layout.connection.prepare(test(() => "null")).finalize();
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    const bare = tokens.filter(({ kind }) => kind === "name" || kind === "string");
    const unquoted = misquoted(replaceSpans(condition, bare.map((token) => [token, ""])));
    if (unquoted !== undefined) fail(quotingAdvice(unquoted));
    const [, name] = /^no such column: (.*)/s.exec(error.message) ?? [];
    if (name === undefined) fail(`${error.message}.`);
    const isValue = tokens.some((token, i) =>
      unquote(token) === name && isToken(tokens[i - 1], ...EQUALITIES, "like", "is")
    );
    const { message } = noColumn(layout, name);
    const advice = ` Text goes in single quotes: ${quoteValue(name)}.`;
    fail(isValue ? message.replace(/ Its columns are .*/s, "") + advice : message);
  }
  return `exists (${test((column) => columnSql(layout, column))})`;
}

function quotingAdvice(column: string): string {
  return `a column's name goes in double quotes: ${quoteName(column)}.`;
}

function isOneExpression(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const token of tokens) {
    if (isToken(token, "(")) depth++;
    if (isToken(token, ")") && --depth < 0) return false;
    if (isToken(token, ";") || token.kind === "parameter") return false;
  }
  return true;
}

/** SQLite takes an unknown name in double quotes for text, but never one in backticks. */
function strictName(name: string): string {
  return "`" + name.replaceAll("`", "``") + "`";
}

/** To SQLite, the texts "99" and "n/a" are both more than 100. Here they are not. */
function reading(
  layout: HistoryLayout,
  column: DataColumn,
  tokens: Token[],
  at: number,
  fail: (why: string) => never,
): string {
  const name = quoteName(column.key);
  const next = at + (isToken(tokens[at + 1], "not") ? 2 : 1);
  const isBefore = isToken(tokens[next], ...ORDERINGS, ...EQUALITIES);
  const operator = isBefore ? tokens[next] : tokens[at - 1];
  if (!isToken(operator, ...ORDERINGS, ...EQUALITIES)) return name;
  const other = isBefore
    ? tokens.slice(next + 1).find((token) => !isToken(token, "(", "-", "+"))
    : tokens[at - 2];
  const sampled = numberShare(layout, { name: column.key, column, path: [] });
  const share = sampled ?? 1;
  const isText = other?.kind === "string" && other.text !== "''" && !looksNumeric(unquote(other));
  if (isText && sampled === 1 && isToken(operator, ...ORDERINGS)) {
    const advice = parseTime(unquote(other))
      ? ` For a time since 1970, write strftime('%s', ${other.text}) * 1 or, in milliseconds, * 1000.`
      : "";
    fail(`"${column.key}" holds numbers, and ${other.text} is not one.${advice}`);
  }
  const meetsNumber = other?.kind === "number" && share > 0;
  if (isToken(operator, ...ORDERINGS)) {
    return meetsNumber || share > 0.5 && !isText ? numberSql(name) : name;
  }
  return meetsNumber ? `coalesce(${numberSql(name)}, ${name})` : name;
}
