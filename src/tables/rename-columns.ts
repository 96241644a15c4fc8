// Renaming columns, and all that refers to them. SQLite's ALTER TABLE finds the references, but it
// stops at views and full-text tables, which pass a column's name on. While it works, an empty
// table stands in for each of those, so that their columns can be renamed in the same way.
import type { Connection } from "../sqlite/connection.ts";
import { SqliteError } from "../sqlite/error.ts";
import { foldName, quoteName, quoteNames } from "../sqlite/quote.ts";
import { codeTokens, isToken, listItems, replaceSpans, unquote } from "../sqlite/tokens.ts";
import { AlterError } from "./errors.ts";
import { type FtsIndex, ftsIndexes } from "./fts-detect.ts";
import { columnNames, findName, findTable } from "./introspect.ts";
import { attachedTo, mentions, sameName, tableAndViews } from "./mentions.ts";
import {
  dropSql,
  type SchemaChange,
  type Stored,
  storedObjects,
  temporaryName,
} from "./schema-change.ts";

/** From each column's stored name to its new one. */
export type Renames = ReadonlyMap<string, string>;

interface StandIn {
  name: string;
  /** The renames that the real thing has had, and the stand-in has not. */
  pending(): Renames;
  restore(): void;
}

const FTS_SHADOWS = ["data", "idx", "docsize", "config", "segments", "segdir", "stat"];

/** All at once, so that names may be swapped. */
export function renameColumns(change: SchemaChange, table: string, renames: Renames): void {
  if (renames.size === 0) return;
  const { connection } = change;
  const objects = storedObjects(connection);
  const sources = tableAndViews(objects, table);
  const oldNames = [...renames.keys()];
  const done = new Map([[foldName(table), renames]]);
  const indexes = ftsIndexes(connection).filter(({ content, columns, contentRowid, name }) =>
    content && findName(content, sources) !== undefined &&
    ([...columns, contentRowid].some((column) => findName(column, oldNames) !== undefined) ||
      mentions(objects.find((object) => object.name === name)!.sql, oldNames))
  );
  const views = sources.slice(1).filter((view) => passesOn(connection, view, oldNames, objects));
  const standIns = [
    ...views.map((view) => standInForView(change, view)),
    ...indexes.map((index) => standInForIndex(change, index, done)),
  ];
  const setAside: Stored[] = [];
  renameAll(change, table, renames, setAside);
  for (let settled = false; !settled;) {
    settled = true;
    for (const { name, pending } of standIns) {
      const next = pending();
      if (next.size === 0) continue;
      renameAll(change, name, next, setAside);
      done.set(foldName(name), new Map([...done.get(foldName(name)) ?? [], ...next]));
      settled = false;
    }
  }
  for (const { restore } of standIns) restore();
  for (const { sql } of setAside) change.run(sql);
}

/** Whether something else may use one of the names through this view. */
function passesOn(
  connection: Connection,
  view: string,
  names: string[],
  objects: Stored[],
): boolean {
  const isUsed = objects.some(({ name, sql }) =>
    name !== view && mentions(sql, [view]) && mentions(sql, names)
  );
  return isUsed && (viewColumns(connection, view) ?? []).some((name) => findName(name, names));
}

/** Nothing if the view is broken. */
export function viewColumns(connection: Connection, view: string): string[] | undefined {
  try {
    using statement = connection.prepare(`SELECT * FROM ${quoteName(view)}`);
    return statement.columnNames;
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
  }
}

function renameAll(change: SchemaChange, table: string, renames: Renames, aside: Stored[]): void {
  const columns = columnNames(change.connection, table);
  const later: [string, string][] = [];
  for (const [from, to] of renames) {
    const isTaken = !sameName(from, to) && findName(to, columns) !== undefined;
    const name = isTaken ? temporaryName(to) : to;
    renameColumn(change, table, from, name, aside);
    if (isTaken) later.push([name, to]);
  }
  for (const [from, to] of later) renameColumn(change, table, from, to, aside);
}

/** SQLite refuses while any view or trigger is broken, so unrelated ones are dropped into `aside`. */
export function renameColumn(
  change: SchemaChange,
  table: string,
  from: string,
  to: string,
  aside: Stored[],
): void {
  const [quotedTable, quotedFrom] = [quoteName(table), quoteName(from)];
  while (true) {
    try {
      return change.run(
        `ALTER TABLE ${quotedTable} RENAME COLUMN ${quotedFrom} TO ${quoteName(to)}`,
      );
    } catch (error) {
      if (!(error instanceof SqliteError) || error.code !== "SQLITE_ERROR") throw error;
      const objects = storedObjects(change.connection);
      const broken = objects.find(({ type, name }) =>
        (type === "view" || type === "trigger") &&
        error.message.startsWith(`error in ${type} ${name}: `)
      );
      if (!broken || mentions(broken.sql, [table]) && mentions(broken.sql, [from])) {
        throw new AlterError(
          `The column ${quotedFrom} of ${quotedTable} is used in a way that cannot be followed ` +
            `(${error.message}). Change or drop that first.`,
          { cause: error },
        );
      }
      aside.unshift(broken, ...broken.type === "view" ? attachedTo(objects, broken.name) : []);
      change.run(dropSql(broken));
    }
  }
}

/** The view lives on under another name, which nothing refers to. */
function standInForView(change: SchemaChange, name: string): StandIn {
  const { connection } = change;
  const hidden = temporaryName(name);
  const move = (from: string, to: string, timing: [string, string], swap: () => void): void => {
    const objects = storedObjects(connection);
    const view = objects.find((object) => object.type === "view" && object.name === from)!;
    change.run(dropSql(view));
    swap();
    const tokens = codeTokens(view.sql);
    const nameToken = tokens[tokens.findIndex((token) => isToken(token, "view")) + 1];
    change.run(replaceSpans(view.sql, [[nameToken, quoteName(to)]]));
    for (const { sql } of attachedTo(objects, name)) change.run(withTiming(sql, ...timing));
  };
  const columns = quoteNames(viewColumns(connection, name)!);
  const create = (): void => change.run(`CREATE TABLE ${quoteName(name)} (${columns})`);
  const drop = (): void => change.run(`DROP TABLE ${quoteName(name)}`);
  move(name, hidden, ["instead of", "BEFORE"], create);
  return {
    name,
    pending: () =>
      differences(columnNames(connection, name), viewColumns(connection, hidden) ?? []),
    restore: () => move(hidden, name, ["before", "INSTEAD OF"], drop),
  };
}

function withTiming(triggerSql: string, from: string, to: string): string {
  const tokens = codeTokens(triggerSql);
  const event = tokens.findIndex((token) => isToken(token, "insert", "update", "delete"));
  const { start } = tokens[event - from.split(" ").length];
  return replaceSpans(triggerSql, [[{ start, end: tokens[event - 1].end }, to]]);
}

function differences(before: string[], after: string[]): Renames {
  return new Map(after.flatMap((name, i) => name === before[i] ? [] : [[before[i], name]]));
}

/** The index's data is carried over as it is, since it does not depend on the columns' names. */
function standInForIndex(
  change: SchemaChange,
  { name, content, columns }: FtsIndex,
  done: ReadonlyMap<string, Renames>,
): StandIn {
  const { connection } = change;
  const { sql } = storedObjects(connection).find((object) => object.name === name)!;
  const copies = FTS_SHADOWS.flatMap((suffix) => findTable(connection, `${name}_${suffix}`) ?? [])
    .map((shadow) => [quoteName(shadow), quoteName(temporaryName(shadow))]);
  for (const [shadow, copy] of copies) {
    change.runOnRows(`CREATE TEMP TABLE ${copy} AS SELECT * FROM ${shadow}`);
  }
  const allColumns = connection.column<string>("select name from pragma_table_xinfo(?)", [name]);
  change.run(`DROP TABLE ${quoteName(name)}`);
  change.run(`CREATE TABLE ${quoteName(name)} (${quoteNames(allColumns)})`);
  const renamed = (column: string): string => {
    const renames = done.get(foldName(content!)) ?? new Map<string, string>();
    return renames.get(findName(column, [...renames.keys()]) ?? column) ?? column;
  };
  return {
    name,
    pending: () => differences(columnNames(connection, name), columns.map(renamed)),
    restore() {
      change.run(`DROP TABLE ${quoteName(name)}`);
      change.run(withIndexedColumns(sql, renamed));
      for (const [shadow, copy] of copies) {
        change.runOnRows(`DELETE FROM ${shadow}`);
        change.runOnRows(`INSERT INTO ${shadow} SELECT * FROM ${copy}`);
        change.runOnRows(`DROP TABLE ${copy}`);
      }
    },
  };
}

function withIndexedColumns(sql: string, renamed: (column: string) => string): string {
  const tokens = codeTokens(sql);
  const items = listItems(tokens, tokens.findIndex((token) => isToken(token, "(")));
  const columns = items.flatMap(([first, second, third]) => {
    if (!isToken(second, "=")) return [first];
    return isToken(first, "content_rowid", "notindexed", "languageid") ? [third] : [];
  });
  return replaceSpans(
    sql,
    columns.filter((token) => renamed(unquote(token)) !== unquote(token))
      .map((token) => [token, quoteName(renamed(unquote(token)))]),
  );
}
