// Renaming columns, and all that refers to them. SQLite's ALTER TABLE finds the references, but it
// stops at views and full-text tables, which pass a column's name on. While it works, an empty
// table stands in for each of those, so that their columns can be renamed in the same way.
import type { Connection } from "../../sqlite/connection.ts";
import { SqliteError } from "../../sqlite/error.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { codeTokens, unquote } from "../../sqlite/tokens.ts";
import { AlterError } from "../errors.ts";
import { ftsIndexes } from "../fts/detect.ts";
import { columnNames, findName, ROWID_NAMES } from "../introspect.ts";
import { attachedTo, mentions, sameName, tableAndViews, viewColumns } from "./mentions.ts";
import type { Rebuild } from "./plan.ts";
import {
  dropSql,
  type SchemaChange,
  type Stored,
  storedObjects,
  temporaryName,
} from "./schema-change.ts";
import { type Renames, standInForIndex, standInForView } from "./stand-ins.ts";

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

/** The rebuild with the new names in it, if nothing but their own definitions knows the columns. */
export function renamedInCopy(
  connection: Connection,
  plan: Rebuild,
  renames: Renames,
): Rebuild | undefined {
  const { before, after, values } = plan;
  const names = [...renames].flat();
  const rules = [...after.columns, after].flatMap(({ constraints }) => constraints);
  const isKnownElsewhere = names.some((name) => findName(name, ROWID_NAMES) !== undefined) ||
    rules.some(({ sql }) => mentions(sql, names)) ||
    after.constraints.some(({ terms }) => terms.some(({ column }) => renames.has(column))) ||
    storedObjects(connection)
      .some(({ name, sql }) => name !== before.name && mentions(sql, [before.name]));
  if (isKnownElsewhere) return;
  const newName = (name: string): string => renames.get(name) ?? name;
  const columns = after.columns.map((column) => ({ ...column, name: newName(column.name) }));
  return {
    ...plan,
    after: { ...after, columns },
    values: new Map(Array.from(values, ([name, sql]) => [newName(name), sql])),
  };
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

function renameAll(change: SchemaChange, table: string, renames: Renames, aside: Stored[]): void {
  const columns = columnNames(change.connection, table);
  const later: [string, string][] = [];
  for (const [from, to] of renames) {
    const isTaken = !sameName(from, to) && findName(to, columns) !== undefined;
    const name = isTaken ? temporaryName(to) : to;
    renameFaithfully(change, table, from, name, aside);
    if (isTaken) later.push([name, to]);
  }
  for (const [from, to] of later) renameFaithfully(change, table, from, to, aside);
}

/**
 * In a subquery, the new name may stand for another table's column, and SQLite lets that pass. It
 * shows when the rename is undone, because the SQL does not come back as it was.
 */
function renameFaithfully(
  change: SchemaChange,
  table: string,
  from: string,
  to: string,
  aside: Stored[],
): void {
  const objects = storedObjects(change.connection);
  const sources = tableAndViews(objects, table);
  const users = objects.filter(({ type, sql }) =>
    (type === "view" || type === "trigger") && mentions(sql, sources) && mentions(sql, [from, to])
  );
  renameColumn(change, table, from, to, aside);
  if (users.length === 0) return;
  const words = (sql: string): string[] => codeTokens(foldName(sql)).map(unquote);
  const undone = change.tryOut(() => {
    renameColumn(change, table, to, from, []);
    return storedObjects(change.connection);
  });
  for (const { type, name, sql } of users) {
    const now = undone.find((object) => object.type === type && object.name === name);
    const after = words(now?.sql ?? sql);
    // SQLite writes an INTEGER PRIMARY KEY's name in place of the rowid's.
    if (words(sql).every((word, i) => word === after[i] || /^(rowid|_rowid_|oid)$/.test(word))) {
      continue;
    }
    throw new AlterError(
      `In the ${type} "${name}", "${to}" would be mistaken for another column. ` +
        "Put the table's name before each column there, or choose another name.",
    );
  }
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
