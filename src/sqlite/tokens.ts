// SQL text as tokens, split where SQLite splits it.
import { foldName } from "./quote.ts";

/** A `word` is a keyword or a bare name; a `name` is in `"`, `[` or backticks. */
export type TokenKind = typeof KINDS[number][0];

export interface Token {
  kind: TokenKind;
  text: string;
  /** Offsets in the SQL. */
  start: number;
  end: number;
}

// Each quoted form is a run of simple pairs, since `'it''s'` reads as `'it'` and `'s'`.
const KINDS = [
  ["space", /[ \t\n\f\r\ufeff]+/y],
  ["comment", /--[^\n]*|\/\*[^]*?(?:\*\/|$)/y],
  ["blob", /[xX]'[^']*'/y],
  ["word", /[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*/y],
  ["name", /(?:"[^"]*(?:"|$))+|(?:`[^`]*(?:`|$))+|\[[^\]]*\]?/y],
  ["string", /(?:'[^']*(?:'|$))+/y],
  ["number", /0[xX][\da-fA-F_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d[\d_]*)?/y],
  ["parameter", /\?\d*|[:@$][\w$\x80-\uffff]+/y],
  ["symbol", /->>?|\|\||<[<=>]|>[>=]|[=!]=|[^]/y],
] as const;

/** Every token, so that their texts add up to `sql`. Never fails: an open quote runs to the end. */
export function tokenize(sql: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < sql.length; start = tokens.at(-1)!.end) {
    for (const [kind, pattern] of KINDS) {
      pattern.lastIndex = start;
      if (!pattern.test(sql)) continue;
      const end = pattern.lastIndex;
      tokens.push({ kind, text: sql.slice(start, end), start, end });
      break;
    }
  }
  return tokens;
}

/** The tokens without white space and comments. */
export function codeTokens(sql: string): Token[] {
  return tokenize(sql).filter(({ kind }) => kind !== "space" && kind !== "comment");
}

/** Whether the token is one of these keywords (in lower case) or symbols. */
export function isToken(token: Token | undefined, ...texts: string[]): boolean {
  return (token?.kind === "word" || token?.kind === "symbol") &&
    texts.includes(foldName(token.text));
}

/** What a word, a quoted name or a string stands for. */
export function unquote({ kind, text }: Token): string {
  if (kind !== "name" && kind !== "string") return text;
  const [quote, inner] = [text[0], text.slice(1, -1)];
  return quote === "[" ? inner : inner.replaceAll(quote + quote, quote);
}

/** The index of the `)` that closes the `(` at `open`, or else the number of tokens. */
export function closingParenthesis(tokens: readonly Token[], open: number): number {
  for (let i = open, depth = 0; i < tokens.length; i++) {
    if (tokens[i].text === "(") depth++;
    else if (tokens[i].text === ")" && --depth === 0) return i;
  }
  return tokens.length;
}

/** The comma-separated items inside the parentheses that start at `open`. */
export function listItems(tokens: readonly Token[], open: number): Token[][] {
  const items: Token[][] = [[]];
  const close = closingParenthesis(tokens, open);
  for (let i = open + 1, depth = 0; i < close; i++) {
    const { text } = tokens[i];
    if (text === "(") depth++;
    else if (text === ")") depth--;
    if (text === "," && depth === 0) items.push([]);
    else items.at(-1)!.push(tokens[i]);
  }
  return items.filter((item) => item.length > 0);
}

/** The SQL from the first of some tokens to the last, with all that lies between them. */
export function textOf(sql: string, tokens: readonly Token[]): string {
  return tokens.length === 0 ? "" : sql.slice(tokens[0].start, tokens.at(-1)!.end);
}

/** Replace spans of the SQL, such as tokens. They must not overlap. */
export function replaceSpans(
  sql: string,
  edits: readonly (readonly [span: Pick<Token, "start" | "end">, text: string])[],
): string {
  return edits.toSorted(([a], [b]) => b.start - a.start).reduce(
    (edited, [{ start, end }, text]) => edited.slice(0, start) + text + edited.slice(end),
    sql,
  );
}
