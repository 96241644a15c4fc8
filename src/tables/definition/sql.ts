// A table's definition as SQL, in the layout that new tables have.
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { codeTokens, isToken, replaceSpans, unquote } from "../../sqlite/tokens.ts";
import {
  type ColumnDefinition,
  type Commented,
  type Constraint,
  type ConstraintKind,
  hasConstraint,
  type TableConstraint,
  type TableDefinition,
} from "./definition.ts";

const COLUMN_ORDER: readonly ConstraintKind[] = [
  "other",
  "primary key",
  "not null",
  "unique",
  "default",
  "collate",
  "generated",
  "foreign key",
  "check",
];
const TABLE_ORDER: readonly ConstraintKind[] = ["foreign key", "primary key", "unique", "check"];
const STANDARD_TYPE = /^(INT|INTEGER|TEXT|REAL|FLOAT|BLOB|ANY)$/i;

/** The CREATE TABLE statement, under the table's own name or another. */
export function definitionSql(definition: TableDefinition, name = definition.name): string {
  const { columns, constraints, strict, withoutRowid } = withKeysInline(definition);
  const parts: [Commented, string][] = [
    ...columns.map((column): [Commented, string] => [column, columnSql(column)]),
    ...ordered(constraints, TABLE_ORDER)
      .map((constraint): [Commented, string] => [constraint, tableConstraintSql(constraint)]),
  ];
  const lines = parts.flatMap(([{ comments }, sql], i) => {
    const after = Object.groupBy(
      comments?.after ?? [],
      (text) => text[0] === "-" ? "line" : "block",
    );
    const comma = i < parts.length - 1 ? "," : "";
    const own = [withoutQualifiers(sql, definition.name), ...after.block ?? []].join(" ") + comma;
    return [...comments?.before ?? [], [own, ...after.line ?? []].join(" ")];
  });
  const options = [...strict ? [" STRICT"] : [], ...withoutRowid ? [" WITHOUT ROWID"] : []];
  return `CREATE TABLE ${quoteName(name)} (\n   ${lines.join("\n   ")}\n)${options.join(",")}`;
}

/** Move each plain primary or foreign key of one column to that column. */
function withKeysInline(definition: TableDefinition): TableDefinition {
  const copy = structuredClone(definition);
  const keyStays = orderMatters(
    [...copy.columns, copy].flatMap(({ constraints }) => constraints)
      .filter(({ kind }) => kind === "primary key" || kind === "unique"),
  );
  copy.constraints = copy.constraints.filter(({ kind, name, comments, terms, sql }) => {
    const isKey = kind === "primary key" && !keyStays || kind === "foreign key";
    if (!isKey || name !== undefined || comments || terms.length > 1 || terms[0].modifiers) {
      return true;
    }
    const column = copy.columns.find((column) => column.name === terms[0].column)!;
    if (hasConstraint(column, kind)) return true;
    column.constraints.push({ kind, sql });
    return false;
  });
  return copy;
}

/** A name also covers the constraints after it; of two keys that overlap, the first one counts. */
function orderMatters(constraints: readonly (Constraint & Partial<TableConstraint>)[]): boolean {
  return constraints.some(({ name, sql, terms = [] }) =>
    name !== undefined || /\b(CONFLICT|DESC)\b/.test(sql) || terms.some((term) => term.modifiers)
  );
}

function ordered<T extends Constraint>(constraints: T[], order: readonly ConstraintKind[]): T[] {
  if (orderMatters(constraints)) return constraints;
  return constraints.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
}

export function columnSql({ name, type, constraints }: ColumnDefinition): string {
  return joined([
    quoteName(name),
    STANDARD_TYPE.test(type) ? type.toUpperCase() : type,
    ...ordered(constraints, COLUMN_ORDER).flatMap((constraint) => [
      label(constraint),
      constraint.sql,
    ]),
  ]);
}

function tableConstraintSql(constraint: TableConstraint): string {
  const { kind, terms, sql } = constraint;
  if (terms.length === 0) return joined([label(constraint), sql]);
  const keywords = kind.toUpperCase();
  const list = terms.map(({ column, modifiers }) => joined([quoteName(column), modifiers]));
  const rest = kind === "foreign key" ? sql : sql.slice(keywords.length + 1);
  return joined([label(constraint), keywords, `(${list.join(", ")})`, rest]);
}

function label({ name }: Constraint): string {
  return name === undefined ? "" : `CONSTRAINT ${quoteName(name)}`;
}

function joined(words: string[]): string {
  return words.filter((word) => word !== "").join(" ");
}

/** `CHECK (t.a > 0)` would not hold in a table that starts under another name. */
export function withoutQualifiers(sql: string, table: string): string {
  if (!sql.includes(".")) return sql;
  const tokens = codeTokens(sql);
  const qualifiers = tokens.flatMap((token, i) => {
    const isQualifier = isToken(tokens[i + 1], ".") &&
      [foldName(table), "main"].includes(foldName(unquote(token)));
    return isQualifier ? [[{ start: token.start, end: tokens[i + 1].end }, ""] as const] : [];
  });
  return replaceSpans(sql, qualifiers);
}
