// Changing a table in the ways that ALTER TABLE cannot. The rows are copied under their old column
// names, and the columns are renamed last.
import { UsageError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import { affinityOf, sqlType } from "../column-types.ts";
import { type ByColumn, entriesOf } from "../create/create-table.ts";
import { defaultSql } from "../create/defaults.ts";
import { hasConstraint, primaryKeyOf, type TableDefinition } from "../definition/definition.ts";
import { dropColumns, setConstraint, setPrimaryKey } from "./edits.ts";
import { respellDefaults, respellTypes } from "../definition/spelling.ts";
import { definitionSql } from "../definition/sql.ts";
import { refuseIfRowidHidden, refuseIfTiedByName, watchViews } from "./dependents.ts";
import { AlterError } from "../errors.ts";
import { nameList } from "../create/foreign-key-spec.ts";
import { findColumn, findObject, resolveColumn } from "../introspect.ts";
import { sameNames } from "./key-checks.ts";
import { sameName } from "./mentions.ts";
import type { Draft, TransformOptions } from "./plan.ts";
import { namesOf, readDefinition, rebuildTable } from "./rebuild.ts";
import { renameColumns, renamedInCopy } from "./rename-columns.ts";
import {
  altersValues,
  checkRetype,
  exactlyRetypedValue,
  holdsWholeFloats,
  retypedValue,
  storageOf,
} from "./retype.ts";
import { SchemaChange } from "./schema-change.ts";
import type { Renames } from "./stand-ins.ts";
import { checkNewKey, editForeignKeys } from "./transform-keys.ts";

export type { TransformOptions };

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

/** Statements that do what {@link transform} does, when foreign keys are off. Changes nothing. */
export function transformSql(
  connection: Connection,
  table: string,
  options: TransformOptions = {},
): string[] {
  using change = new SchemaChange(connection, true);
  applyTransform(change, table, { ...options, exactFloats: false });
  return change.statements;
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
  if (primaryKeyOf(after).length === 0) after.withoutRowid = false;
  checkColumns(after, renames);
  refuseIfTiedByName(change, before.name, [...renames].flat());

  const isUnchanged = definitionSql(after) === findObject(connection, before.name)!.sql;
  const { keepTable } = options;
  // The printed SQL is always a whole copy, which people edit to make further changes.
  if (!isUnchanged || removed.length > 0 || keepTable !== undefined || change.isRehearsal) {
    const plan = { before, after, removed, keepTable, ...planValues(draft, options) };
    const renamed = change.isRehearsal && renamedInCopy(connection, plan, renames);
    if (renamed) return rebuildTable(change, renamed);
    rebuildTable(change, plan);
  }
  for (const key of change.isRehearsal ? [] : newKeys) checkNewKey(change, key, options.note);
  refuseIfRowidHidden(change, before.name, renames);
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
    const stored = resolveColumn(name, namesOf(table), table.name);
    const padded = kept.find((column) => column.name === stored);
    if (padded) return padded;
    throw new UsageError(`The column "${name}" cannot be both dropped and changed.`);
  };
}

function checkColumns(table: TableDefinition, renames: Renames): void {
  if (table.columns.every((column) => hasConstraint(column, "generated"))) {
    throw new AlterError(`"${table.name}" would have no column left. Use drop-table to remove it.`);
  }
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
  if (names.length === 1 && !findColumn(names[0], [...namesOf(after), ...renames.values()])) {
    after.columns.unshift({ name: names[0], type: "INTEGER", constraints: [] });
    after.withoutRowid = false;
  }
  setPrimaryKey(after, names.map((name) => column(name).name));
}

function editColumns(draft: Draft, options: TransformOptions): void {
  const { before, after, column } = draft;
  after.strict = options.strict ?? after.strict;
  respellTypes(after);
  editTypesForStrictness(draft);
  for (const [name, type] of entriesOf(options.types)) {
    column(name).type = sqlType(type, after.strict);
  }
  respellDefaults(after.columns);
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
    const isCollated = hasConstraint(old, "collate");
    const retype = { table: before.name, column: old.name, from, to, isCollated };
    if (from !== to) retyped.push(old.name);
    checkRetype(connection, retype, note);
    if (hasConstraint(column, "generated")) continue;
    const isExact = exactFloats && from !== to;
    values.set(old.name, isExact ? exactlyRetypedValue(connection, retype) : retypedValue(retype));
  }
  return { values, retyped };
}
