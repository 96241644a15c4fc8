// Refusing a change that would break something else in the schema, or alter what it means.
import { codeTokens, isToken, listItems, type Token, unquote } from "../../sqlite/tokens.ts";
import { AlterError } from "../errors.ts";
import { ftsIndexes, ftsIndexesOf } from "../fts/detect.ts";
import { columnNames, findName, findTable, rowidAlias } from "../introspect.ts";
import {
  attachedTo,
  columnTokens,
  mentions,
  sameName,
  tableAndViews,
  viewColumns,
} from "./mentions.ts";
import { renameColumn } from "./rename-columns.ts";
import { type SchemaChange, type Stored, storedObjects, temporaryName } from "./schema-change.ts";
import type { Renames } from "./stand-ins.ts";

export function inUse(table: string, column: string, user: string): AlterError {
  return new AlterError(
    `The column "${column}" of "${table}" is used by ${user}. Change or drop that first.`,
  );
}

function describe({ type, name }: Stored): string {
  return `the ${type} "${name}"`;
}

/** Throw if an index, a view, a trigger or a full-text index needs a column that is to go. */
export function refuseIfUsed(change: SchemaChange, table: string, columns: string[]): void {
  if (columns.length === 0) return;
  const objects = storedObjects(change.connection);
  const sources = tableAndViews(objects, table);
  const indexes = attachedTo(objects, table).filter(({ type }) => type === "index");
  const fullText = ftsIndexes(change.connection)
    .filter(({ content }) => content && findName(content, sources) !== undefined);
  for (const column of columns) {
    const index = indexes.find(({ sql }) =>
      columnTokens(sql).some((token) => sameName(unquote(token), column))
    );
    if (index) throw inUse(table, column, describe(index));
    const search = fullText.find((fts) => findName(column, [...fts.columns, fts.contentRowid]));
    if (search) throw inUse(table, column, `the full-text index "${search.name}"`);
    const suspects = objects.filter(({ type, sql }) =>
      (type === "view" || type === "trigger") && mentions(sql, sources) && mentions(sql, [column])
    );
    const user = suspects.length > 0 && trueUser(change, table, column, suspects);
    if (user) throw inUse(table, column, describe(user));
  }
}

/** SQLite knows which `name` is which: have it rename the column, and see where the mark appears. */
function trueUser(
  change: SchemaChange,
  table: string,
  column: string,
  suspects: Stored[],
): Stored | undefined {
  const mark = temporaryName(column);
  return change.tryOut(() => {
    renameColumn(change, table, column, mark, []);
    return storedObjects(change.connection).find(({ type, name, sql }) =>
      suspects.some((suspect) => suspect.type === type && suspect.name === name) &&
      mentions(sql, [mark])
    );
  });
}

/** Throw if a view or trigger counts on the number or order of the table's columns. */
export function refuseIfPositional(change: SchemaChange, table: string): void {
  const objects = storedObjects(change.connection);
  const sources = tableAndViews(objects, table);
  const indexes = ftsIndexesOf(change.connection, table).map(({ name }) => name);
  const user = objects.find(({ type, name, sql }) => {
    if (type === "index" || !mentions(sql, sources)) return false;
    const tokens = codeTokens(sql);
    if (type === "table") return indexes.includes(name) && listsNoColumns(tokens);
    const matchesUp = type === "trigger"
      ? tokens.some((token) => isToken(token, "into"))
      : isToken(tokens[3], "(") || tokens.some((t) => isToken(t, "union", "intersect", "except"));
    return insertsByPosition(tokens, table) || matchesUp && selectsAll(tokens, sources);
  });
  if (!user) return;
  throw new AlterError(
    `The columns of "${table}" would move, and ${describe(user)} takes them by position. ` +
      "Make it name its columns first.",
  );
}

/** FTS4 then takes all the columns of its content table. */
function listsNoColumns(tokens: Token[]): boolean {
  return listItems(tokens, tokens.findIndex((token) => isToken(token, "(")))
    .every((item) => isToken(item[1], "="));
}

function insertsByPosition(tokens: Token[], table: string): boolean {
  return tokens.some((token, i) =>
    isToken(token, "into") && sameName(unquote(tokens[i + 1]), table) &&
    !isToken(tokens[i + 2], "(")
  );
}

/** Whether a `SELECT *`, other than that of an EXISTS, has one of the sources after its FROM. */
function selectsAll(tokens: Token[], sources: string[]): boolean {
  return tokens.some((token, i) => {
    if (!isToken(token, "*") || !isToken(tokens[i - 1], "select", "distinct", "all", ",", ".")) {
      return false;
    }
    const rest = tokens.slice(i);
    const end = rest.findIndex((next) => isToken(next, ";", "union", "intersect", "except"));
    return !isToken(tokens[i - 3], "exists") &&
      rest.slice(0, end === -1 ? undefined : end).some((next) => findName(unquote(next), sources));
  });
}

/** Throw if names that come or go are a SpatiaLite geometry, or would alter a NATURAL JOIN. */
export function refuseIfTiedByName(change: SchemaChange, table: string, names: string[]): void {
  if (names.length === 0) return;
  const { connection } = change;
  if (findTable(connection, "geometry_columns") !== undefined) {
    const geometry = connection.all("select * from geometry_columns").find((row) =>
      sameName(`${row.f_table_name}`, table) && findName(`${row.f_geometry_column}`, names)
    );
    if (geometry) throw inUse(table, `${geometry.f_geometry_column}`, "SpatiaLite's metadata");
  }
  const objects = storedObjects(connection);
  const sources = tableAndViews(objects, table);
  for (const user of objects) {
    if (!mentions(user.sql, ["natural"]) || !mentions(user.sql, sources)) continue;
    if (!codeTokens(user.sql).some((token) => isToken(token, "natural"))) continue;
    const shared = objects
      .filter(({ name }) => name !== table && name !== user.name && mentions(user.sql, [name]))
      .flatMap(({ name }) => viewColumns(connection, name) ?? [])
      .find((column) => findName(column, names));
    if (shared) throw inUse(table, shared, `a NATURAL JOIN in ${describe(user)}`);
  }
}

/** Throw if a column would take a name by which something knows the table's rowid. */
export function refuseIfRowidHidden(
  { connection }: SchemaChange,
  table: string,
  renames: Renames,
): void {
  for (const [from, to] of renames) {
    if (!/^(rowid|_rowid_|oid)$/i.test(to) || from === rowidAlias(connection, table)) continue;
    if (findName(to, columnNames(connection, table))) continue;
    const index = ftsIndexesOf(connection, table).find((fts) => sameName(fts.contentRowid, to));
    const user = storedObjects(connection).find(({ type, name, sql }) =>
      name === index?.name ||
      (type === "view" || type === "trigger") && mentions(sql, [table]) && mentions(sql, [to])
    );
    if (user) {
      throw new AlterError(`A column named "${to}" would hide the rowid from ${describe(user)}.`);
    }
  }
}

/** Call the result after a change: it throws if a view of the table worked and no longer does. */
export function watchViews({ connection }: SchemaChange, table: string): () => void {
  const works = (view: string): boolean => viewColumns(connection, view) !== undefined;
  const views = tableAndViews(storedObjects(connection), table).slice(1).filter(works);
  return () => {
    const broken = views.find((view) => !works(view));
    if (broken === undefined) return;
    throw new AlterError(`The change would break the view "${broken}". Change or drop it first.`);
  };
}
