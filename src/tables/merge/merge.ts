// Several databases into one. Each source has its own connection, since SQLite attaches only ten
// databases and cannot let go of one inside a transaction.
import { type Note, StrataError, UsageError } from "../../base/errors.ts";
import { didYouMean } from "../../base/wording.ts";
import { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { resetCounts } from "../counts.ts";
import { AlterError, NoTableError } from "../errors.ts";
import { ftsIndexes } from "../fts/detect.ts";
import { indexedLabels } from "../fts/labels.ts";
import { enableFts, rebuildFts } from "../fts/fts.ts";
import {
  columnNames,
  findName,
  findObject,
  findTable,
  tableNames,
  tableTraits,
  viewNames,
} from "../introspect.ts";
import { mentions, sameName } from "../transform/mentions.ts";
import { Renumbering } from "./ids.ts";
import { type MergedTable, mergeRows, type RowOptions } from "./rows.ts";
import { prepareTable } from "./table.ts";
import { dropSql, SchemaChange, type Stored, storedObjects } from "../transform/schema-change.ts";

/** How to merge. By default, a row whose key belongs to a different row is an error. */
export interface MergeOptions extends RowOptions {
  /** Only these tables, with their indexes and triggers, and no views. Default: all. */
  tables?: readonly string[];
  /** Add the columns that a table lacks. */
  alter?: boolean;
  /** Move integer primary keys past those in use, and the foreign keys to them along. */
  renumber?: boolean;
  /** Hears of views, indexes and triggers that are left out because their name is taken. */
  note?: Note;
}

/** Copy the tables of other database files into this one, in one transaction. */
export function merge(
  connection: Connection,
  sources: readonly string[],
  options: MergeOptions = {},
): MergedTable[] {
  if ([options.ignore, options.replace, options.renumber].filter(Boolean).length > 1) {
    throw new UsageError("Use only one of --ignore, --replace and --renumber.");
  }
  using change = new SchemaChange(connection);
  const merged: MergedTable[] = [];
  const seen: string[] = [];
  for (const path of sources) {
    using source = new Connection(path, { readonly: true });
    if (isSameFile(path, connection.path)) {
      throw new UsageError(`${path} cannot be merged into itself.`);
    }
    // One snapshot of the source, whoever else writes to it.
    source.transaction(() => {
      seen.push(...tableNames(source), ...viewNames(source));
      if (options.tables === undefined && storedObjects(connection).length === 0) {
        copyHeader(connection, source);
      }
      merged.push(...mergeDatabase(connection, source, options));
    });
  }
  const missing = options.tables?.find((name) => findName(name, seen) === undefined);
  if (missing !== undefined) {
    throw new NoTableError(`No source has a table "${missing}".${didYouMean(missing, seen)}`);
  }
  for (const { name, content } of ftsIndexes(connection)) {
    if (content && findName(content, options.tables ?? seen)) rebuildFts(connection, name);
  }
  change.commit();
  return merged;
}

function isSameFile(a: string, b: string): boolean {
  return b !== ":memory:" && b !== "" && Deno.realPathSync(a) === Deno.realPathSync(b);
}

function mergeDatabase(
  target: Connection,
  source: Connection,
  options: MergeOptions,
): MergedTable[] {
  const objects = storedObjects(source);
  const isChosen = (name: string): boolean =>
    findName(name, options.tables ?? [name]) !== undefined;
  const indexes = ftsIndexes(source).filter(({ content }) => content);
  const tables = objects.filter(({ type, name }) =>
    type === "table" && isChosen(name) && !name.startsWith("sqlite_") &&
    !(name === "_counts" && hasCounts(source)) &&
    tableTraits(source, name)!.kind !== "shadow" && !indexes.some((index) => index.name === name)
  );
  const extras = objects.filter(({ type, table }) => type !== "table" && isChosen(table));

  // The source's rows already show what its triggers do, so those must not fire again.
  const suspended = storedObjects(target).filter(({ type, sql }) =>
    type === "trigger" && extras.some((extra) => extra.sql === sql)
  );
  for (const trigger of suspended) target.exec(dropSql(trigger));
  const names = tables.map(({ name }) => name);
  const inContext = <T>(name: string, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      if (error instanceof StrataError) {
        error.message = `Cannot merge "${name}" from ${source.path}: ${error.message}`;
      }
      throw error;
    }
  };
  for (const table of tables) {
    inContext(table.name, () => prepareTable(target, source, table, options));
  }
  const ids = new Renumbering(target, source, options.renumber ? names : []);
  const merged = ids.parentsFirst(names).filter((name) => holdsRows(source, name))
    .map((name) => inContext(name, () => mergeRows(target, source, name, ids, options)));
  for (const { sql } of suspended) target.exec(sql);

  for (const index of indexes) {
    if (!isChosen(index.content!) || findObject(target, index.name)) continue;
    const labels = indexedLabels(source, index);
    if (labels.length > 0 && labels.every(({ lookupTable }) => findTable(target, lookupTable))) {
      const { name, tokenize } = index;
      enableFts(target, index.content!, index.columns, { name, tokenize, labels });
    } else target.exec(findObject(source, index.name)!.sql!);
  }
  for (const extra of extras) {
    inContext(extra.name, () => copyObject(target, source, extra, options));
  }
  if (hasCounts(source) || hasCounts(target)) resetCounts(target);
  return merged;
}

/** The numbers by which programs know their own files. A new database takes the first source's. */
function copyHeader(target: Connection, source: Connection): void {
  for (const pragma of ["PRAGMA user_version", "PRAGMA application_id"]) {
    if (target.value(pragma) === 0) target.exec(`${pragma} = ${source.value(pragma)}`);
  }
}

/** Cached counts are made afresh, not copied. */
function hasCounts(connection: Connection): boolean {
  return columnNames(connection, "_counts").join() === "table,count";
}

/** A virtual table with no shadow tables, such as fts5vocab, only shows what is stored elsewhere. */
function holdsRows(connection: Connection, table: string): boolean {
  return tableTraits(connection, table)!.kind === "table" ||
    tableNames(connection).some((name) =>
      name.startsWith(`${table}_`) && tableTraits(connection, name)!.kind === "shadow"
    );
}

function copyObject(
  target: Connection,
  source: Connection,
  { type, name, sql }: Stored,
  { note }: MergeOptions,
): void {
  const present = storedObjects(target);
  const existing = present.find((other) =>
    sameName(other.name, name) && (other.type === "trigger") === (type === "trigger")
  );
  if (existing) {
    if (existing.sql === sql) return;
    return note?.(`The ${type} "${name}" of ${source.path} is left out: another has that name.`);
  }
  const needed = type !== "trigger"
    ? undefined
    : tableNames(source).find((table) =>
      table !== "_counts" && mentions(sql, [table]) && !findObject(target, table)
    );
  if (needed !== undefined) {
    throw new AlterError(`it uses the table ${quoteName(needed)}. Add that with --table.`);
  }
  target.exec(sql);
}
