// What an extract makes of a table's constraints and indexes. Rules on values (type, CHECK, COLLATE,
// DEFAULT, foreign keys) go with the values; rules on rows (PRIMARY KEY, UNIQUE) pass to the key.
import { quoteName } from "../../sqlite/quote.ts";
import { codeTokens, isToken, listItems, replaceSpans, unquote } from "../../sqlite/tokens.ts";
import { sqlType } from "../column-types.ts";
import {
  type ColumnDefinition,
  type Constraint,
  hasConstraint,
  primaryKeyOf,
  type TableConstraint,
  type TableDefinition,
} from "../definition/definition.ts";
import { columnsUsed, dropColumns } from "../transform/edits.ts";
import { withoutQualifiers } from "../definition/sql.ts";
import { inUse } from "../transform/dependents.ts";
import type { Lookup } from "./lookup.ts";
import { findName } from "../introspect.ts";
import { columnTokens, sameName } from "../transform/mentions.ts";
import { namesOf } from "../transform/rebuild.ts";
import type { Stored } from "../transform/schema-change.ts";

const PRIMARY_KEY: Constraint = { kind: "primary key", sql: "PRIMARY KEY" };
const ORDER_ONLY = /^(ASC|DESC)?$/i;

/** The table with the key in the extracted columns' place, and a lookup table for them. */
export function splitDefinition(
  lookup: Lookup,
  keyName: string,
): { after: TableDefinition; wanted: TableDefinition } {
  const { source } = lookup;
  const names = [...lookup.columns.keys()];
  const extracted = source.columns.filter(({ name }) => lookup.columns.has(name));
  const { key: keys = [], moved = [], kept = [] } = Object.groupBy(source.constraints, (rule) => {
    if (columnsUsed(rule, names).length === 0) return "kept";
    return isRowRule(rule) ? "key" : isWithin(rule, lookup) ? "moved" : "kept";
  });
  // The key may have the name of a column that goes, so it joins the table after they have gone.
  const after = structuredClone({ ...source, constraints: kept });
  const key = keyColumn(lookup, keyName, extracted);
  dropColumns(after, names);
  after.columns.splice(source.columns.indexOf(extracted[0]), 0, key);
  after.constraints = source.constraints.filter((rule) => !moved.includes(rule))
    .map((rule) => keys.includes(rule) ? onKey(rule, lookup, keyName) : rule);
  return {
    after,
    wanted: {
      name: lookup.name,
      columns: keyFirst(extracted.map((column) => lookupColumn(column, lookup)), lookup),
      constraints: moved.map((rule) => withLookupNames(rule, lookup)),
      strict: source.strict,
      withoutRowid: false,
    },
  };
}

function keyFirst(columns: ColumnDefinition[], { key }: Lookup): ColumnDefinition[] {
  const own = columns.find(({ name }) => sameName(name, key.name));
  const rules = own?.constraints.filter((rule) => !isRowRule(rule)) ?? [];
  return [
    { ...own ?? { name: key.name, type: "INTEGER" }, constraints: [PRIMARY_KEY, ...rules] },
    ...columns.filter((column) => column !== own),
  ];
}

function isRowRule({ kind }: Constraint): boolean {
  return kind === "primary key" || kind === "unique";
}

function isWithin(rule: Constraint, { source, columns }: Lookup): boolean {
  return columnsUsed(rule, namesOf(source)).every((name) => columns.has(name));
}

function keyColumn(lookup: Lookup, name: string, extracted: ColumnDefinition[]): ColumnDefinition {
  const primaryKey = primaryKeyOf(lookup.source);
  const isPrimary = primaryKey.length > 0 && primaryKey.every((name) => lookup.columns.has(name));
  const passed = extracted.flatMap(({ constraints }) => constraints)
    .filter((rule) => isRowRule(rule) || rule.kind === "not null");
  return {
    name,
    // As an INTEGER PRIMARY KEY, it would replace the rowids.
    type: isPrimary && lookup.key.type === "integer" ? "INT" : sqlType(lookup.key.type),
    constraints: [
      ...new Map(passed.map((rule) => [rule.kind, rule])).values(),
      {
        kind: "foreign key",
        sql: `REFERENCES ${quoteName(lookup.name)}(${quoteName(lookup.key.name)})`,
      },
    ],
  };
}

function lookupColumn(column: ColumnDefinition, lookup: Lookup): ColumnDefinition {
  const isAlone = lookup.columns.size === 1;
  const constraints = column.constraints.flatMap((rule): Constraint[] => {
    const counts = isRowRule(rule) && rule.sql.includes("AUTOINCREMENT");
    if (counts || rule.kind === "generated" || !isWithin(rule, lookup)) {
      throw inUse(lookup.source.name, column.name, `its own constraint ${rule.sql}`);
    }
    // The key's own constraints are enough, where it stands for exactly this column's value.
    if (rule.kind === "not null" && isAlone) return [];
    if (!isRowRule(rule)) return [withLookupNames(rule, lookup)];
    return isAlone && !hasConstraint(column, "collate") ? [] : [{ kind: "unique", sql: "UNIQUE" }];
  });
  return { ...column, name: lookup.columns.get(column.name)!, constraints };
}

function onKey(rule: TableConstraint, lookup: Lookup, key: string): TableConstraint {
  const own = rule.terms.filter(({ column }) => lookup.columns.has(column));
  const coversAll = new Set(own.map(({ column }) => column)).size === lookup.columns.size;
  if (
    !coversAll || isCollated(lookup) || !own.every(({ modifiers }) => ORDER_ONLY.test(modifiers))
  ) {
    throw inUse(lookup.source.name, own[0].column, `a ${rule.kind.toUpperCase()} constraint`);
  }
  const terms = rule.terms.filter((term) => !own.slice(1).includes(term))
    .map((term) => term === own[0] ? { ...term, column: key } : term);
  return { ...rule, terms };
}

/** Values that differ only to a collation get different keys, so a unique key would let them in. */
function isCollated({ source, columns }: Lookup): boolean {
  return source.columns.some((column) =>
    columns.has(column.name) && hasConstraint(column, "collate")
  );
}

function withLookupNames<T extends Constraint & Partial<TableConstraint>>(
  rule: T,
  { source, columns }: Lookup,
): T {
  const rename = (name: string): string =>
    columns.get(findName(name, [...columns.keys()]) ?? name) ?? name;
  const terms = rule.terms?.map((term) => ({ ...term, column: rename(term.column) }));
  if (rule.kind !== "check") return { ...rule, terms };
  const sql = withoutQualifiers(rule.sql, source.name);
  const edits = columnTokens(sql).filter((token) => rename(unquote(token)) !== unquote(token))
    .map((token) => [token, quoteName(rename(unquote(token)))] as const);
  return { ...rule, terms, sql: replaceSpans(sql, edits) };
}

/** The same index on the key, if it lists all the extracted columns and uses them in no other way. */
export function indexOnKey({ type, sql }: Stored, lookup: Lookup, key: string): string | undefined {
  if (type !== "index") return;
  const names = [...lookup.columns.keys()];
  const tokens = codeTokens(sql);
  const items = listItems(tokens, tokens.findIndex((token) => isToken(token, "(")));
  const listed = items.filter(([first, ...rest]) =>
    findName(unquote(first), names) !== undefined &&
    ORDER_ONLY.test(rest.map(({ text }) => text).join(" "))
  );
  const uses = columnTokens(sql).filter((token) => findName(unquote(token), names) !== undefined);
  if (listed.length !== names.length || uses.length > names.length) return;
  if (isToken(tokens[1], "unique") && isCollated(lookup)) return;
  return replaceSpans(
    sql,
    listed.map((item, i) => {
      if (i === 0) return [item[0], quoteName(key)];
      const { end: start } = items[items.indexOf(item) - 1].at(-1)!;
      return [{ start, end: item.at(-1)!.end }, ""];
    }),
  );
}
