// Changing a table in the ways that ALTER TABLE cannot. The rows are copied under their old column
// names, and the columns are renamed last.
import { type Note, UsageError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { foldName, quoteNames } from "../sqlite/quote.ts";
import { affinityOf, sqlType, type TypeName } from "./column-types.ts";
import { type ByColumn, entriesOf } from "./create-table.ts";
import { defaultSql, type DefaultValue } from "./defaults.ts";
import {
  type ColumnDefinition,
  hasConstraint,
  primaryKeyOf,
  type TableDefinition,
} from "./definition.ts";
import { addKey, dropColumns, dropKeys, setConstraint, setPrimaryKey } from "./definition-edits.ts";
import { definitionSql } from "./definition-sql.ts";
import { refuseIfTiedByName, watchViews } from "./dependents.ts";
import { AlterError } from "./errors.ts";
import {
  type ForeignKeySpec,
  nameList,
  type Names,
  resolveForeignKey,
} from "./foreign-key-spec.ts";
import {
  findName,
  findObject,
  type ForeignKey,
  foreignKeysOf,
  resolveColumn,
} from "./introspect.ts";
import { describeKey, describeOrphans, orphanCount, sameLink, sameNames } from "./key-checks.ts";
import { sameName } from "./mentions.ts";
import { namesOf, readDefinition, rebuildTable } from "./rebuild.ts";
import { renameColumns, type Renames } from "./rename-columns.ts";
import {
  altersValues,
  checkRetype,
  exactlyRetypedValue,
  holdsWholeFloats,
  retypedValue,
  storageOf,
} from "./retype.ts";
import { SchemaChange } from "./schema-change.ts";

/** What to change. A column is known by its old name, or else by its new one. */
export interface TransformOptions {
  types?: ByColumn<TypeName>;
  /** From old names to new ones. Names may be swapped. */
  rename?: ByColumn<string>;
  drop?: Iterable<string>;
  /** The new primary key, or null for none. A single unknown name becomes a column of the rowids. */
  pk?: Names | null;
  /** The columns to make NOT NULL, or true or false for each. */
  notNull?: readonly string[] | ReadonlySet<string> | ByColumn<boolean>;
  /** Null removes a default. */
  defaults?: ByColumn<DefaultValue>;
  /** These columns come first. */
  columnOrder?: readonly string[];
  addForeignKeys?: readonly ForeignKeySpec[];
  /** A column drops every key that it is part of; a list drops the key of just those columns. */
  dropForeignKeys?: readonly Names[];
  /** Replaces all of the table's foreign keys. */
  foreignKeys?: readonly ForeignKeySpec[];
  /** Default: as the table is. */
  strict?: boolean;
  /** Keep the old table under this name, without its indexes and triggers. */
  keepTable?: string;
  /** Convert between floats and text in JavaScript: slower than SQLite, and exact to the last bit. */
  exactFloats?: boolean;
  /** Hears of text that loses its form as a number, and of rows that break a new foreign key. */
  note?: Note;
}

/** Change a table, in one transaction. All else is kept; what cannot be kept is an error. */
export function transform(
  connection: Connection,
  table: string,
  options: TransformOptions = {},
): void {
  using change = new SchemaChange(connection);
  applyTransform(change, table, options);
  change.commit();
}

/** The statements that {@link transform} would run, with foreign keys off. Changes nothing. */
export function transformSql(
  connection: Connection,
  table: string,
  options: TransformOptions = {},
): string[] {
  using change = new SchemaChange(connection, true);
  applyTransform(change, table, { ...options, exactFloats: false });
  return change.statements;
}

/** The table that is being edited, and the way from any name in the options to its column. */
interface Draft {
  connection: Connection;
  before: TableDefinition;
  after: TableDefinition;
  column(name: string): ColumnDefinition;
}

function applyTransform(change: SchemaChange, table: string, options: TransformOptions): void {
  const { connection } = change;
  const before = readDefinition(connection, table);
  const after = structuredClone(before);
  const resolve = (name: string): string => resolveColumn(name, namesOf(before), before.name);
  const removed = Array.from(options.drop ?? [], resolve);
  const renames = new Map(entriesOf(options.rename).map(([from, to]) => [resolve(from), to]));
  for (const [from, to] of renames) if (from === to || removed.includes(from)) renames.delete(from);
  const draft = { connection, before, after, column: columnFinder(after, removed, renames) };

  editPrimaryKey(draft, options.pk, renames);
  const newKeys = editForeignKeys(draft, options, removed);
  editColumns(draft, options);
  dropColumns(after, removed);
  refuseRepeatedNames(after, renames);
  refuseIfTiedByName(change, before.name, [...renames].flat());

  const isUnchanged = definitionSql(after) === findObject(connection, before.name)!.sql;
  if (!isUnchanged || removed.length > 0 || options.keepTable !== undefined) {
    const { keepTable } = options;
    rebuildTable(change, { before, after, removed, keepTable, ...planValues(draft, options) });
  }
  for (const key of change.isRehearsal ? [] : newKeys) checkNewKey(change, key, options.note);
  const checkViews = watchViews(change, before.name);
  renameColumns(change, before.name, renames);
  checkViews();
}

function columnFinder(
  table: TableDefinition,
  removed: string[],
  renames: Renames,
): Draft["column"] {
  return (name) => {
    const kept = table.columns.filter((column) => !removed.includes(column.name));
    const found = kept.find((column) => sameName(column.name, name)) ??
      kept.find((column) => sameName(renames.get(column.name) ?? column.name, name));
    if (found) return found;
    resolveColumn(name, namesOf(table), table.name);
    throw new UsageError(`The column "${name}" cannot be both dropped and changed.`);
  };
}

function refuseRepeatedNames(table: TableDefinition, renames: Renames): void {
  const names = namesOf(table).map((name) => foldName(renames.get(name) ?? name));
  const repeated = [...renames.values()].find((name) =>
    names.indexOf(foldName(name)) !== names.lastIndexOf(foldName(name))
  );
  if (repeated === undefined) return;
  throw new AlterError(`"${table.name}" would have two columns named "${repeated}".`);
}

function editPrimaryKey(
  { after, column }: Draft,
  pk: TransformOptions["pk"],
  renames: Renames,
): void {
  if (pk === undefined) return;
  const names = nameList(pk ?? []);
  if (names.length === 1 && !findName(names[0], [...namesOf(after), ...renames.values()])) {
    after.columns.unshift({ name: names[0], type: "INTEGER", constraints: [] });
    after.withoutRowid = false;
  }
  setPrimaryKey(after, names.map((name) => column(name).name));
}

/** Returns the keys that are new. */
function editForeignKeys(
  { connection, before, after, column }: Draft,
  { foreignKeys, addForeignKeys = [], dropForeignKeys = [] }: TransformOptions,
  removed: string[],
): ForeignKey[] {
  if (foreignKeys && addForeignKeys.length + dropForeignKeys.length > 0) {
    throw new UsageError("foreignKeys cannot be used with addForeignKeys or dropForeignKeys.");
  }
  const owner = { name: after.name, columns: namesOf(after), pk: primaryKeyOf(after) };
  const wanted = (foreignKeys ?? addForeignKeys).map((spec) => {
    const own = (names: Names): string[] => nameList(names).map((name) => column(name).name);
    const byOldName: ForeignKeySpec = typeof spec === "string"
      ? column(spec).name
      : "columns" in spec
      ? { ...spec, columns: own(spec.columns) }
      : [own(spec[0]), spec[1], spec[2]];
    return resolveForeignKey(connection, owner, byOldName);
  });
  let existing = foreignKeysOf(connection, before.name);
  const drop = (test: (columns: string[]) => boolean): boolean => {
    existing = existing.filter((key) => !test(key.columns));
    return dropKeys(after, test);
  };
  for (const given of dropForeignKeys) {
    const names = nameList(given).map((name) => findName(name, removed) ?? column(name).name);
    const found = drop((columns) =>
      typeof given === "string" ? columns.includes(names[0]) : sameNames(columns, names)
    );
    if (!found) throw new AlterError(`"${after.name}" has no foreign key on ${quoteNames(names)}.`);
  }
  drop((columns) => columns.some((name) => removed.includes(name)));
  // A key that stays as it is keeps its name and its DEFERRABLE.
  for (const old of foreignKeys ? existing : []) {
    if (!wanted.some((key) => sameKey(key, old))) drop((names) => sameNames(names, old.columns));
  }
  return wanted.filter((key) => {
    const twin = existing.find((other) => sameLink(other, key));
    if (twin && !sameKey(twin, key)) {
      throw new AlterError(
        `The foreign key ${describeKey(key)} exists with other actions. Drop it to change them.`,
      );
    }
    if (twin) return false;
    addKey(after, key);
    existing.push(key);
    return true;
  });
}

function sameKey(a: ForeignKey, b: ForeignKey): boolean {
  return sameLink(a, b) && a.onDelete === b.onDelete && a.onUpdate === b.onUpdate;
}

function checkNewKey(
  { connection, enforcesKeys }: SchemaChange,
  key: ForeignKey,
  note?: Note,
): void {
  const orphans = enforcesKeys || note ? orphanCount(connection, key) : 0;
  if (orphans === 0) return;
  const message = `Found ${describeOrphans(orphans, key)}.`;
  if (enforcesKeys) throw new AlterError(message);
  note?.(message);
}

function editColumns(draft: Draft, options: TransformOptions): void {
  const { before, after, column } = draft;
  after.strict = options.strict ?? after.strict;
  editTypesForStrictness(draft);
  for (const [name, type] of entriesOf(options.types)) {
    column(name).type = sqlType(type, after.strict);
  }
  const notNull: (string | readonly [string, boolean])[] = entriesOf(
    options.notNull as ByColumn<boolean>,
  );
  for (const entry of notNull) {
    const [name, on] = typeof entry === "string" ? [entry, true] : entry;
    if (on === hasConstraint(column(name), "not null")) continue;
    setConstraint(column(name), "not null", on ? "NOT NULL" : undefined);
  }
  for (const [name, value] of entriesOf(options.defaults)) {
    const sql = value === null ? undefined : `DEFAULT ${defaultSql(value)}`;
    setConstraint(column(name), "default", sql);
  }
  const added = after.columns.filter(({ name }) => !namesOf(before).includes(name));
  const listed = (options.columnOrder ?? []).map(column);
  const first = added.filter((column) => !listed.includes(column));
  after.columns = [...new Set([...first, ...listed, ...after.columns])];
}

/** STRICT knows only a few types, and ANY means something else without it. */
function editTypesForStrictness({ connection, before, after }: Draft): void {
  if (after.strict === before.strict) return;
  for (const column of after.columns) {
    const affinity = affinityOf(column.type);
    if (!after.strict) {
      if (affinity !== "any") continue;
      const isAltered = altersValues(connection, before.name, column.name, "numeric") ||
        holdsWholeFloats(connection, before.name, column.name);
      if (isAltered) column.type = "";
    } else if (affinity === "integer") {
      // As INTEGER, a primary key would turn into the rowid.
      const isKey = sameNames(primaryKeyOf(after), [column.name]);
      if (!/^INT(EGER)?$/i.test(column.type)) column.type = isKey ? "INT" : "INTEGER";
    } else column.type = sqlType(affinity === "numeric" ? "any" : affinity);
  }
}

function planValues(
  { connection, before, after }: Draft,
  { exactFloats, note }: TransformOptions,
): { values: Map<string, string>; retyped: string[] } {
  const values = new Map<string, string>();
  const retyped: string[] = [];
  for (const old of before.columns) {
    const column = after.columns.find(({ name }) => name === old.name);
    if (!column) continue;
    const from = storageOf(old.type, before.strict);
    const to = storageOf(column.type, after.strict);
    const retype = { table: before.name, column: old.name, from, to };
    if (from !== to) retyped.push(old.name);
    checkRetype(connection, retype, note);
    if (hasConstraint(column, "generated")) continue;
    const isExact = exactFloats && from !== to;
    values.set(old.name, isExact ? exactlyRetypedValue(connection, retype) : retypedValue(retype));
  }
  return { values, retyped };
}
