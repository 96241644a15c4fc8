// CREATE TABLE statements taken apart. They come from sqlite_master, so SQLite has accepted them.
// Expressions stay as text, exactly as they were written.
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import {
  closingParenthesis,
  codeTokens,
  isToken,
  listItems,
  textOf,
  type Token,
  tokenize,
  unquote,
} from "../../sqlite/tokens.ts";
import { findName } from "../introspect.ts";

export interface TableDefinition {
  name: string;
  columns: ColumnDefinition[];
  constraints: TableConstraint[];
  strict: boolean;
  withoutRowid: boolean;
}

export interface Commented {
  comments?: { before: string[]; after: string[] };
}

export interface ColumnDefinition extends Commented {
  name: string;
  /** As it was written; may be empty. */
  type: string;
  constraints: Constraint[];
}

/** The kind of a bare `CONSTRAINT name`, `NULL` or `DEFERRABLE` is "other". */
export type ConstraintKind =
  | "primary key"
  | "not null"
  | "unique"
  | "default"
  | "collate"
  | "generated"
  | "foreign key"
  | "check"
  | "other";

export interface Constraint {
  kind: ConstraintKind;
  name?: string;
  /** As it would stand in a column's definition: `NOT NULL`, `REFERENCES "t"("id")`. */
  sql: string;
}

export interface TableConstraint extends Constraint, Commented {
  /** The columns of a key; none for a CHECK. */
  terms: Term[];
}

export interface Term {
  column: string;
  /** Such as `COLLATE nocase DESC`; may be empty. */
  modifiers: string;
}

const KINDS = new Map<string, ConstraintKind>([
  ["primary", "primary key"],
  ["not", "not null"],
  ["unique", "unique"],
  ["default", "default"],
  ["collate", "collate"],
  ["generated", "generated"],
  ["as", "generated"],
  ["references", "foreign key"],
  ["foreign", "foreign key"],
  ["check", "check"],
]);
const TABLE_CONSTRAINT_WORDS = ["constraint", "primary", "unique", "check", "foreign"];
/** The token after one of these belongs to it, whatever it is. */
const WORDS_WITH_OPERAND = ["constraint", "default", "collate", "references", "set", "not"];

export function parseCreateTable(sql: string): TableDefinition {
  const tokens = codeTokens(sql);
  const open = tokens.findIndex((token) => isToken(token, "("));
  const options = tokens.slice(closingParenthesis(tokens, open) + 1);
  const table: TableDefinition = {
    name: unquote(tokens[open - 1]),
    columns: [],
    constraints: [],
    strict: options.some((token) => isToken(token, "strict")),
    withoutRowid: options.some((token) => isToken(token, "without")),
  };
  const parts: [Commented, Token[]][] = [];
  for (const item of listItems(tokens, open)) {
    if (isToken(item[0], ...TABLE_CONSTRAINT_WORDS)) {
      // SQLite needs no commas between a table's constraints.
      for (const piece of splitConstraints(item, startsTableConstraint).pieces) {
        table.constraints.push(parseTableConstraint(sql, piece));
        parts.push([table.constraints.at(-1)!, piece]);
      }
    } else {
      table.columns.push(parseColumn(sql, item, table.columns));
      parts.push([table.columns.at(-1)!, item]);
    }
  }
  attachComments(sql, parts);
  spellAsDeclared(table);
  return table;
}

function parseColumn(
  sql: string,
  [name, ...rest]: Token[],
  earlier: readonly ColumnDefinition[],
): ColumnDefinition {
  const { head, pieces } = splitConstraints(rest, startsColumnConstraint);
  const constraints: Constraint[] = [];
  for (const piece of pieces) {
    const constraint = parseConstraint(sql, piece);
    // DEFERRABLE belongs to the last foreign key, wherever that was declared.
    const key = /^(NOT )?DEFERRABLE/.test(constraint.sql) &&
      [...earlier.flatMap((column) => column.constraints), ...constraints]
        .findLast(({ kind }) => kind === "foreign key");
    if (key) key.sql = `${key.sql.replace(/( NOT)? DEFERRABLE[A-Z ]*$/, "")} ${constraint.sql}`;
    else constraints.push(constraint);
  }
  return { name: unquote(name), type: textOf(sql, head), constraints };
}

function startsTableConstraint(tokens: Token[], i: number): boolean {
  return isToken(tokens[i], ...TABLE_CONSTRAINT_WORDS);
}

function startsColumnConstraint(tokens: Token[], i: number): boolean {
  if (isToken(tokens[i], "generated")) return isToken(tokens[i + 1], "always");
  if (isToken(tokens[i], "as")) return !isToken(tokens[i - 1], "always");
  return isToken(tokens[i], "constraint", "null", "deferrable", ...KINDS.keys());
}

/** Cut where a constraint starts. The head is what comes before the first. */
function splitConstraints(
  tokens: Token[],
  starts: (tokens: Token[], i: number) => boolean,
): { head: Token[]; pieces: Token[][] } {
  const pieces: Token[][] = [[]];
  for (let i = 0; i < tokens.length;) {
    const current = pieces.at(-1)!;
    const onlyNamed = current.length === 2 && isToken(current[0], "constraint");
    if (starts(tokens, i) && (!onlyNamed || isToken(tokens[i], "constraint"))) pieces.push([]);
    let last = isToken(tokens[i], ...WORDS_WITH_OPERAND) ? i + 1 : i;
    if (isToken(tokens[last], "+", "-")) last++;
    if (isToken(tokens[last], "(")) last = closingParenthesis(tokens, last);
    pieces.push(pieces.pop()!.concat(tokens.slice(i, last + 1)));
    i = last + 1;
  }
  return { head: pieces[0], pieces: pieces.slice(1) };
}

function parseConstraint(sql: string, piece: Token[]): Constraint {
  const named = isToken(piece[0], "constraint");
  const body = named ? piece.slice(2) : piece;
  const kind = isToken(body[1], "deferrable") ? undefined : KINDS.get(body[0]?.text.toLowerCase());
  return {
    kind: kind ?? "other",
    name: named ? unquote(piece[1]) : undefined,
    sql: tidy(sql, body),
  };
}

function parseTableConstraint(sql: string, piece: Token[]): TableConstraint {
  const constraint = parseConstraint(sql, piece);
  if (constraint.kind === "check" || constraint.kind === "other") {
    return { ...constraint, terms: [] };
  }
  const open = piece.findIndex((token) => isToken(token, "("));
  const terms = listItems(piece, open).map((item) => {
    const [column, ...modifiers] = item.filter((token) => !isToken(token, "(", ")"));
    return { column: unquote(column), modifiers: tidy(sql, modifiers) };
  });
  const keywords = constraint.kind === "foreign key" ? "" : constraint.kind.toUpperCase();
  const rest = tidy(sql, piece.slice(closingParenthesis(piece, open) + 1));
  return { ...constraint, terms, sql: `${keywords} ${rest}`.trim() };
}

/** Keywords in capitals and single spaces, with the names that a key refers to in quotes. */
function tidy(sql: string, tokens: Token[]): string {
  if (isToken(tokens[0], "default")) {
    const value = tokens.slice(1);
    const signed = isToken(value[0], "+", "-");
    return `DEFAULT ${signed ? value[0].text + value[1].text : textOf(sql, value)}`;
  }
  const words: string[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const previous = tokens[i - 1];
    if (isToken(tokens[i], "(")) {
      const close = closingParenthesis(tokens, i);
      if (isToken(tokens[i - 2], "references")) {
        words.push(`${words.pop()}(${quoteNames(listItems(tokens, i).map(([n]) => unquote(n)))})`);
      } else words.push(textOf(sql, tokens.slice(i, close + 1)));
      i = close;
    } else if (isToken(previous, "references")) words.push(quoteName(unquote(tokens[i])));
    else if (isToken(previous, "collate", "match")) words.push(tokens[i].text);
    else words.push(tokens[i].text.toUpperCase());
  }
  return words.join(" ");
}

/** A comment goes with what follows it, unless it ends the line of what precedes it. */
function attachComments(sql: string, parts: [Commented, Token[]][]): void {
  const tokens = tokenize(sql);
  for (const [at, comment] of tokens.entries()) {
    if (comment.kind !== "comment") continue;
    const index = parts.findLastIndex(([, [first]]) => first.start < comment.start);
    let belongsAfter = false;
    if (index !== -1) {
      const [part, own] = parts[index];
      const { end } = own.at(-1)!;
      // Those inside an expression or a type are still in its text.
      if (comment.start < end && keptText(part).includes(comment.text)) continue;
      const gap = tokens.slice(0, at).filter(({ start }) => start >= end);
      const endsLine = comment.text.startsWith("--") &&
        !gap.some(({ text }) => text.includes("\n"));
      belongsAfter = index === parts.length - 1 || endsLine || !gap.some((t) => isToken(t, ","));
    }
    const comments = parts[belongsAfter ? index : index + 1][0].comments ??= {
      before: [],
      after: [],
    };
    comments[belongsAfter ? "after" : "before"].push(comment.text.trimEnd());
  }
}

function keptText(part: Partial<ColumnDefinition & TableConstraint>): string {
  return [part.type, part.sql, ...(part.constraints ?? []).map(({ sql }) => sql)].join(" ");
}

/** A key may name its columns in any letter case. */
function spellAsDeclared({ columns, constraints }: TableDefinition): void {
  const names = columns.map(({ name }) => name);
  for (const term of constraints.flatMap(({ terms }) => terms)) {
    term.column = findName(term.column, names) ?? term.column;
  }
}

/** The table's primary key, wherever it is declared. */
export function primaryKeyOf({ columns, constraints }: TableDefinition): string[] {
  const inline = columns.find((column) => hasConstraint(column, "primary key"));
  if (inline) return [inline.name];
  const terms = constraints.find(({ kind }) => kind === "primary key")?.terms ?? [];
  return terms.map(({ column }) => column);
}

export function hasConstraint(column: ColumnDefinition, kind: ConstraintKind): boolean {
  return column.constraints.some((constraint) => constraint.kind === kind);
}
