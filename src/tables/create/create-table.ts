import { UsageError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import { grouped } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { sqlType, type TypeName } from "../column-types.ts";
import { defaultSql, type DefaultValue } from "./defaults.ts";
import { AlreadyExistsError, AlterError } from "../errors.ts";
import {
  type ForeignKeySpec,
  nameList,
  type Names,
  referencesSql,
  resolveForeignKey,
} from "./foreign-key-spec.ts";
import {
  findColumn,
  findName,
  findObject,
  findTable,
  type ForeignKey,
  resolveColumn,
} from "../introspect.ts";
import { lookupKey } from "./lookup-key.ts";

/** Something for each column. A Map or pairs keep the order of names such as `"2024"`. */
export type ByColumn<T> = Readonly<Record<string, T>> | Iterable<readonly [string, T]>;

/** A column that is computed from the others: a SQL expression, which is stored if asked. */
export type Generated = string | { sql: string; stored?: boolean };

/** Columns to keep in lookup tables: their names, or each with the name of its table. */
export type Extracts = readonly string[] | Readonly<Record<string, string>>;

/** The shape of a new table, beyond its columns' types. */
export interface TableOptions {
  /** The primary key. A single column that is not listed is added as an integer. */
  pk?: Names;
  foreignKeys?: readonly ForeignKeySpec[];
  /** These columns come first. */
  columnOrder?: readonly string[];
  notNull?: Iterable<string>;
  defaults?: ByColumn<DefaultValue>;
  /** Each entry is one UNIQUE constraint, on one column or several. */
  unique?: readonly Names[];
  generated?: ByColumn<Generated>;
  /** A text primary key of this name, for a hash of each row. */
  hashId?: string;
  /** Hash only these columns. `hashId` is then `id` by default. */
  hashIdColumns?: readonly string[];
  extracts?: Extracts;
  strict?: boolean;
}

/** What to do if the table exists. */
export interface CreateTableOptions extends TableOptions {
  /** Leave it as it is. */
  ifNotExists?: boolean;
  /** The same as `ifNotExists`. */
  ignore?: boolean;
  /** Drop it, with its rows. */
  replace?: boolean;
}

/** A new table with every name resolved. Maps are keyed by the columns' own spelling. */
export interface TablePlan {
  types: Map<string, TypeName>;
  pk: string[];
  notNull: Set<string>;
  defaults: Map<string, DefaultValue>;
  unique: string[][];
  generated: Map<string, Generated>;
  foreignKeys: ForeignKey[];
}

export function entriesOf<T>(byColumn: ByColumn<T> = []): (readonly [string, T])[] {
  return Symbol.iterator in byColumn ? [...byColumn] : Object.entries(byColumn);
}

/** The last setting for a column, named in any letter case. */
export function settingFor<T>(column: string, settings: (readonly [string, T])[]): T | undefined {
  return settings.findLast(([name]) => foldName(name) === foldName(column))?.[1];
}

/** The column that holds each row's hash, if there is one. */
export function hashColumn({ hashId, hashIdColumns }: TableOptions): string | undefined {
  return hashId ?? (hashIdColumns?.length ? "id" : undefined);
}

/** Each extracted column with its lookup table. */
export function extractPairs(extracts: Extracts = []): (readonly [string, string])[] {
  return Array.isArray(extracts) ? extracts.map((name) => [name, name]) : Object.entries(extracts);
}

/** Create a table, and the lookup tables of its `extracts`. */
export function createTable(
  connection: Connection,
  table: string,
  columns: ByColumn<TypeName>,
  options: CreateTableOptions = {},
): void {
  connection.transaction(() => {
    const existing = findObject(connection, table);
    if (existing) {
      if (existing.type !== "index" && (options.ignore || options.ifNotExists)) return;
      if (existing.type !== "table" || !options.replace) throw alreadyExists(existing);
      connection.run(`DROP TABLE ${quoteName(table)}`);
    }
    createLookupTables(connection, options.extracts);
    connection.run(createTableSql(connection, table, columns, options));
  });
}

export function alreadyExists({ type, name }: { type: string; name: string }): AlreadyExistsError {
  return new AlreadyExistsError(
    `${type[0].toUpperCase()}${type.slice(1)} "${name}" already exists.`,
  );
}

export function createLookupTables(connection: Connection, extracts?: Extracts): void {
  for (const [, lookupTable] of extractPairs(extracts)) {
    createTable(connection, lookupTable, { value: "text" }, { pk: "id", ifNotExists: true });
  }
}

/** The CREATE TABLE statement, in the layout of sqlite-utils. Changes nothing. */
export function createTableSql(
  connection: Connection,
  table: string,
  columns: ByColumn<TypeName>,
  options: CreateTableOptions = {},
): string {
  const plan = planTable(connection, table, columns, options);
  // A column has room for one REFERENCES clause; all other keys are constraints of the table.
  const inline = new Map<string, ForeignKey>();
  for (const key of plan.foreignKeys) {
    if (key.columns.length === 1 && !inline.has(key.columns[0])) inline.set(key.columns[0], key);
  }
  const lines = Array.from(plan.types, ([name, type]) => {
    const words = [quoteName(name), sqlType(type, options.strict), ...constraints(plan, name)];
    if (inline.has(name)) words.push(referencesSql(inline.get(name)!));
    return words.join(" ");
  });
  for (const key of plan.foreignKeys) {
    if (inline.get(key.columns[0]) === key) continue;
    lines.push(`FOREIGN KEY (${quoteNames(key.columns)}) ${referencesSql(key)}`);
  }
  if (plan.pk.length > 1) lines.push(`PRIMARY KEY (${quoteNames(plan.pk)})`);
  for (const names of plan.unique) {
    if (names.length > 1) lines.push(`UNIQUE (${quoteNames(names)})`);
  }
  const head = `CREATE TABLE ${options.ifNotExists ? "IF NOT EXISTS " : ""}${quoteName(table)}`;
  return `${head} (\n   ${lines.join(",\n   ")}\n)${options.strict ? " STRICT" : ""};`;
}

/** `GENERATED ALWAYS AS (...) STORED` */
export function generatedSql(generated: Generated): string {
  const { sql, stored = false } = typeof generated === "string" ? { sql: generated } : generated;
  return `GENERATED ALWAYS AS (${sql}) ${stored ? "STORED" : "VIRTUAL"}`;
}

function constraints(plan: TablePlan, column: string): string[] {
  const isOnly = (names: string[]): boolean => names.length === 1 && names[0] === column;
  const fallback = plan.defaults.get(column) ?? null;
  const generated = plan.generated.get(column);
  const words: string[] = [];
  if (isOnly(plan.pk)) words.push("PRIMARY KEY");
  if (plan.notNull.has(column)) words.push("NOT NULL");
  if (plan.unique.some(isOnly)) words.push("UNIQUE");
  if (fallback !== null) words.push(`DEFAULT ${defaultSql(fallback)}`);
  if (generated !== undefined) words.push(generatedSql(generated));
  return words;
}

/** Work out what a table's options come to, and check every name in them. */
export function planTable(
  connection: Connection,
  table: string,
  columns: ByColumn<TypeName>,
  options: TableOptions,
): TablePlan {
  const hashId = hashColumn(options);
  const types = orderedTypes(table, entriesOf(columns), options, hashId);
  const names = [...types.keys()];
  const resolve = (name: string): string => resolveColumn(name, names, table);
  const byName = <T>(byColumn?: ByColumn<T>): Map<string, T> =>
    new Map(entriesOf(byColumn).map(([name, value]) => [resolve(name), value]));
  const pk = nameList(hashId ?? options.pk).map(resolve);
  const foreignKeys = (options.foreignKeys ?? [])
    .map((spec) => resolveForeignKey(connection, { name: table, columns: names, pk }, spec));
  for (const [name, lookupTable] of extractPairs(options.extracts)) {
    const column = findName(name, names);
    if (column === undefined) continue;
    const referred = lookupKey(connection, lookupTable);
    types.set(column, referred.type);
    if (foreignKeys.some((key) => key.columns.length === 1 && key.columns[0] === column)) continue;
    foreignKeys.push({
      table,
      columns: [column],
      otherTable: findTable(connection, lookupTable) ?? lookupTable,
      otherColumns: [referred.name],
      onDelete: "NO ACTION",
      onUpdate: "NO ACTION",
    });
  }
  return {
    types,
    pk,
    foreignKeys,
    notNull: new Set(Array.from(options.notNull ?? [], resolve)),
    defaults: byName(options.defaults),
    unique: (options.unique ?? []).map((group) => nameList(group).map(resolve)),
    generated: byName(options.generated),
  };
}

function orderedTypes(
  table: string,
  given: (readonly [string, TypeName])[],
  { columnOrder = [], pk }: TableOptions,
  hashId: string | undefined,
): Map<string, TypeName> {
  const rank = (name: string): number => {
    const listed = findName(name, columnOrder);
    return listed === undefined ? columnOrder.length : columnOrder.indexOf(listed);
  };
  let columns = given.toSorted(([a], [b]) => rank(a) - rank(b));
  const keys = nameList(pk);
  if (hashId !== undefined) {
    columns = [[hashId, "text"], ...columns.filter(([name]) => !findName(name, [hashId]))];
  } else if (keys.length === 1 && findColumn(keys[0], given.map(([name]) => name)) === undefined) {
    columns.unshift([keys[0], "integer"]);
  }
  if (columns.length === 0) throw new UsageError(`Table "${table}" needs at least one column.`);
  if (columns.length > MAX_COLUMNS) {
    throw new AlterError(
      `Table "${table}" would have ${grouped(columns.length)} columns; ` +
        `SQLite's limit is ${grouped(MAX_COLUMNS)}.`,
    );
  }
  const types = new Map(columns);
  if (types.size < columns.length) {
    const [repeated] = columns.find(([name], i) => columns.findIndex(([n]) => n === name) < i)!;
    throw new AlterError(`The column "${repeated}" is listed twice.`);
  }
  return types;
}
