// Moving columns into a lookup table, and leaving a foreign key in their place.
import { UsageError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { foldName, quoteName } from "../sqlite/quote.ts";
import { codeTokens, isToken, listItems, replaceSpans, unquote } from "../sqlite/tokens.ts";
import { type ByColumn, entriesOf } from "./create-table.ts";
import {
  type ColumnDefinition,
  type Constraint,
  hasConstraint,
  primaryKeyOf,
  type TableConstraint,
  type TableDefinition,
} from "./definition.ts";
import { columnsUsed, dropColumns } from "./definition-edits.ts";
import { withoutQualifiers } from "./definition-sql.ts";
import { inUse } from "./dependents.ts";
import { AlterError } from "./errors.ts";
import { fillLookup, type Lookup } from "./extract-lookup.ts";
import { nameList, type Names } from "./foreign-key-spec.ts";
import { findName, findTable, foreignKeysTo, resolveColumn } from "./introspect.ts";
import { describeKey } from "./key-checks.ts";
import { attachedTo, columnTokens, sameName } from "./mentions.ts";
import { namesOf, readDefinition, rebuildTable } from "./rebuild.ts";
import { dropSql, SchemaChange, storedObjects } from "./schema-change.ts";

/** Where extracted columns go. */
export interface ExtractOptions {
  /** The lookup table. Default: the columns' names, joined by `_`. One that exists is added to. */
  table?: string;
  /** The column that takes their place. Default: `TABLE_id`. It may have the name of one of them. */
  fkColumn?: string;
  /** The columns' names in the lookup table. */
  rename?: ByColumn<string>;
}

/** Store each distinct value of some columns once, in a lookup table. One transaction. */
export function extract(
  connection: Connection,
  table: string,
  columns: Names,
  options: ExtractOptions = {},
): void {
  using change = new SchemaChange(connection);
  const before = readDefinition(connection, table);
  const resolve = (name: string): string => resolveColumn(name, namesOf(before), before.name);
  const names = [...new Set(nameList(columns).map(resolve))];
  if (names.length === 0) throw new UsageError("Name at least one column to extract.");
  const lookupName = options.table ?? names.join("_");
  const key = options.fkColumn ?? `${lookupName}_id`;
  const lookup: Lookup = {
    name: findTable(connection, lookupName) ?? lookupName,
    source: before,
    columns: lookupColumns(names, entriesOf(options.rename).map(([a, b]) => [resolve(a), b])),
  };
  refuseClashes(connection, lookup, key);

  const after = structuredClone(before);
  const moved = moveColumns(after, lookup, key);
  const idSql = fillLookup(change, lookup, moved);
  const values = new Map(
    after.columns.filter((column) => !hasConstraint(column, "generated"))
      .map(({ name }) => [name, name === key ? idSql : quoteName(name)]),
  );
  const indexes = takeIndexes(change, lookup, key);
  rebuildTable(change, { before, after, values, removed: names });
  for (const sql of indexes) change.run(sql);
  change.commit();
}

function lookupColumns(names: string[], renames: [string, string][]): Map<string, string> {
  const columns = new Map([...names.map((name): [string, string] => [name, name]), ...renames]);
  if (columns.size > names.length) {
    throw new UsageError(`"${[...columns.keys()].at(-1)}" is to be renamed, but not extracted.`);
  }
  const taken = new Set(["id"]);
  for (const name of columns.values()) {
    if (taken.has(foldName(name))) {
      throw new AlterError(
        `The lookup table would have two columns named "${name}". Use --rename.`,
      );
    }
    taken.add(foldName(name));
  }
  return columns;
}

function refuseClashes(
  connection: Connection,
  { name, source, columns }: Lookup,
  key: string,
): void {
  if (sameName(name, source.name)) {
    throw new AlterError(`"${name}" cannot be its own lookup table. Name another with --table.`);
  }
  if (findName(key, namesOf(source).filter((column) => !columns.has(column)))) {
    throw new AlterError(
      `"${source.name}" already has a column "${key}". Name another with --fk-column.`,
    );
  }
  for (const inbound of foreignKeysTo(connection, source.name)) {
    const used = inbound.otherColumns.find((column) => findName(column, [...columns.keys()]));
    if (used) throw inUse(source.name, used, `the foreign key ${describeKey(inbound)}`);
  }
}

/**
 * Put the key in the columns' place, and return the definition of a lookup table. What is said of
 * values (types, CHECK, COLLATE, DEFAULT, foreign keys) goes with them; what is said of rows
 * (PRIMARY KEY, UNIQUE) passes to the key.
 */
function moveColumns(table: TableDefinition, lookup: Lookup, keyName: string): TableDefinition {
  const names = [...lookup.columns.keys()];
  const allNames = namesOf(table);
  const isWithin = (constraint: Constraint): boolean =>
    columnsUsed(constraint, allNames).every((name) => names.includes(name));
  const renamed = <T extends Constraint>(constraint: T): T => withLookupNames(constraint, lookup);
  const key: ColumnDefinition = {
    name: keyName,
    // As an INTEGER PRIMARY KEY, it would replace the rowids.
    type: primaryKeyOf(table).length > 0 && primaryKeyOf(table).every((n) => names.includes(n))
      ? "INT"
      : "INTEGER",
    constraints: [{ kind: "foreign key", sql: `REFERENCES ${quoteName(lookup.name)}("id")` }],
  };
  const columns = names.map((name): ColumnDefinition => {
    const column = table.columns.find((column) => column.name === name)!;
    const constraints = column.constraints.filter((constraint) => {
      const { kind, sql } = constraint;
      if (
        kind === "generated" || !isWithin(constraint) ||
        /AUTOINCREMENT/.test(kind === "primary key" ? sql : "")
      ) {
        throw inUse(table.name, name, `its own constraint ${sql}`);
      }
      if (kind === "primary key" || kind === "unique") {
        refuseLooserKey(lookup, [name], `its ${kind.toUpperCase()} constraint`);
      } else if (kind !== "not null") return true;
      if (kind !== "not null" || !hasConstraint(key, kind)) key.constraints.push(constraint);
      return names.length > 1;
    });
    return { ...column, name: lookup.columns.get(name)!, constraints: constraints.map(renamed) };
  });
  const constraints: TableConstraint[] = [];
  table.constraints = table.constraints.flatMap((constraint) => {
    const { kind, terms } = constraint;
    const used = columnsUsed(constraint, names);
    if (used.length === 0) return [constraint];
    if (kind === "primary key" || kind === "unique") {
      const isPlain = terms.every((term) => !used.includes(term.column) || isOrder(term.modifiers));
      refuseLooserKey(lookup, isPlain ? used : [], `a ${kind.toUpperCase()} constraint`);
      const kept = terms.filter(({ column }) => column === used[0] || !used.includes(column));
      return [{
        ...constraint,
        terms: kept.map((t) => t.column === used[0] ? { ...t, column: MARK } : t),
      }];
    }
    if (!isWithin(constraint)) return [constraint];
    constraints.push(renamed(constraint));
    return [];
  });
  // The key may have the name of a column that goes, so it has none until they have gone.
  const first = table.columns.findIndex(({ name }) => names.includes(name));
  table.columns.splice(first, 0, Object.assign(key, { name: MARK }));
  dropColumns(table, names);
  key.name = keyName;
  for (const term of table.constraints.flatMap(({ terms }) => terms)) {
    if (term.column === MARK) term.column = keyName;
  }
  table.withoutRowid = lookup.source.withoutRowid;
  const id: ColumnDefinition = {
    name: "id",
    type: "INTEGER",
    constraints: [{ kind: "primary key", sql: "PRIMARY KEY" }],
  };
  const { strict } = table;
  return { name: lookup.name, columns: [id, ...columns], constraints, strict, withoutRowid: false };
}

/** No column can have this name. */
const MARK = "\0";

function isOrder(modifiers: string): boolean {
  return /^(ASC|DESC)?$/i.test(modifiers);
}

/** The key is as unique as the columns were only if it stands for just them, compared exactly. */
function refuseLooserKey({ source, columns }: Lookup, used: string[], user: string): void {
  const isCollated = source.columns.some((c) => columns.has(c.name) && hasConstraint(c, "collate"));
  if (used.length === columns.size && !isCollated) return;
  throw inUse(source.name, used[0] ?? [...columns.keys()][0], user);
}

function withLookupNames<T extends Constraint & Partial<TableConstraint>>(
  constraint: T,
  { source, columns }: Lookup,
): T {
  const rename = (name: string): string =>
    columns.get(findName(name, [...columns.keys()]) ?? "") ?? name;
  const terms = constraint.terms?.map((term) => ({ ...term, column: rename(term.column) }));
  if (constraint.kind !== "check") return { ...constraint, terms };
  const sql = withoutQualifiers(constraint.sql, source.name);
  const edits = columnTokens(sql).filter((token) => rename(unquote(token)) !== unquote(token))
    .map((token) => [token, quoteName(rename(unquote(token)))] as const);
  return { ...constraint, terms, sql: replaceSpans(sql, edits) };
}

/** Drop the indexes that list all the extracted columns, and return them as indexes of the key. */
function takeIndexes(change: SchemaChange, lookup: Lookup, key: string): string[] {
  const names = [...lookup.columns.keys()];
  return attachedTo(storedObjects(change.connection), lookup.source.name).flatMap((index) => {
    if (index.type !== "index") return [];
    const tokens = codeTokens(index.sql);
    const items = listItems(tokens, tokens.findIndex((token) => isToken(token, "(")));
    const listed = items.filter(([first, ...rest]) =>
      findName(unquote(first), names) && isOrder(rest.map(({ text }) => text).join(" "))
    );
    const uses = columnTokens(index.sql).filter((token) => findName(unquote(token), names));
    if (listed.length !== names.length || uses.length > names.length) return [];
    if (isToken(tokens[1], "unique")) refuseLooserKey(lookup, names, `the index "${index.name}"`);
    change.run(dropSql(index));
    return replaceSpans(
      index.sql,
      listed.map((item, i) => {
        if (i === 0) return [item[0], quoteName(key)];
        const { end: start } = items[items.indexOf(item) - 1].at(-1)!;
        return [{ start, end: item.at(-1)!.end }, ""];
      }),
    );
  });
}
