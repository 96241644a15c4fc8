// The records as they were at one commit. The cost follows the number of records then, not the
// length of the history.
import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { AlreadyExistsError } from "../../tables/errors.ts";
import { columnsOf, findObject } from "../../tables/introspect.ts";
import { quotedTables, STAY_DIGITS } from "../names.ts";
import { MIXED_NUMBERS } from "../store/numeric-columns.ts";
import { declareTypes } from "../store/redefine.ts";
import { dayName, type LayoutEntry, storedName } from "../store/layout-entry.ts";
import { joinSources, valueOf } from "../store/views.ts";
import type { DataColumn, HistoryLayout } from "./layout.ts";
import type { Point } from "./points.ts";

/** More digits than any stay's length can have. */
const MOST_DIGITS = 10;

/** The columns that the file had then, in its order. */
export function columnsAt(layout: HistoryLayout, point: Point): DataColumn[] {
  return layoutAt(layout, point).map(({ column }) => column);
}

/** The same, with the keys that they had that day. */
export function namedAt(layout: HistoryLayout, point: Point): DataColumn[] {
  return layoutAt(layout, point).map(({ column, key = column.key }) => ({ ...column, key }));
}

function layoutAt(
  { connection, namespace, columns }: HistoryLayout,
  point: Point,
): { column: DataColumn; key?: string }[] {
  const layout = connection.value<string>(
    `select layout from _strata_commits where namespace = ? and commit_id <= ?
     and layout is not null order by commit_id desc limit 1`,
    [namespace.id, point.id],
  );
  if (layout === undefined) return columns.map((column) => ({ column }));
  const byName = new Map(columns.map((column) => [column.name, column]));
  return (JSON.parse(layout) as LayoutEntry[]).flatMap((entry) => {
    const column = byName.get(storedName(entry));
    return column ? { column, key: dayName(entry) } : [];
  });
}

/** The id of the last version row that a commit, or one before it, wrote. */
export function newestAt({ connection, namespace }: HistoryLayout, point: Point): number {
  const sql = "select newest from _strata_commits where namespace = ? and commit_id = ?";
  return connection.value<number>(sql, [namespace.id, point.id])!;
}

/** SQL for the id of the version row that `item`, an expression, had at a commit. */
export function versionAtSql(layout: HistoryLayout, item: string, point: Point): string {
  const { version } = quotedTables(layout.namespace.name);
  return `(select max(_id) from ${version} where _item = ${item} and _id <= ${
    newestAt(layout, point)
  })`;
}

/** SQL for the `_item` and `_version_id` of every item that was present at a commit. */
export function presentSql(layout: HistoryLayout, point: Point): string {
  const stays = `select _item from ${
    quotedTables(layout.namespace.name).presence
  } where ${STAY_DIGITS}`;
  const ended = Array.from(
    { length: MOST_DIGITS },
    (_, i) =>
      `${stays} = ${i + 1} and _from_commit between ${point.id - 10 ** (i + 1)} and ${point.id}
      and _to_commit > ${point.id}`,
  );
  const all = [`${stays} is null and _from_commit <= ${point.id}`, ...ended].join("\n union all ");
  return `select p._item, ${versionAtSql(layout, "p._item", point)} as _version_id from (${all}) p`;
}

/** SQL for a value of the version row `v`, whose item is `i`. */
export function quickValueOf(layout: HistoryLayout, column: DataColumn): string {
  const name = quoteName(column.name);
  // An item's last and first versions are at hand; only those between need a look-up.
  const first = layout.hasCorrections ? "" : `when v._version = 1 then v.${name}`;
  return `case when v._commit = i._commit then i.${name} ${first} else ${
    valueOf(layout, column)
  } end`;
}

/** The same for several columns, under their keys. */
export function valuesSql(layout: HistoryLayout, columns: readonly DataColumn[]): string[] {
  return columns.map((column) => `${quickValueOf(layout, column)} as ${quoteName(column.key)}`);
}

/** SQL that joins `i`, `v` and `s` to `versions`, a query that gives `_version_id`s. */
export function fromVersionsSql(layout: HistoryLayout, versions: string): string {
  const { item, version } = quotedTables(layout.namespace.name);
  return `from (${versions}) wanted
    cross join ${version} v on v._id = wanted._version_id
    cross join ${item} i on i._id = v._item
    ${joinSources(layout)}`;
}

/** A query with no parameters. With `withId`, its first column is the item's `_id`. */
export function asOfSql(layout: HistoryLayout, point: Point, withId = false): string {
  const columns = namedAt(layout, point);
  if (columns.length === 0 && !withId) return `select null as "" where 0`;
  if (!layout.hasItems) {
    const values = columns.map(({ name, key }) => `${quoteName(name)} as ${quoteName(key)}`);
    return `select ${[...withId ? ["_rowid_ as _id"] : [], ...values].join(", ")}
      from ${quoteName(layout.namespace.name)} where _commit = ${newestAt(layout, point)}`;
  }
  const values = [...withId ? ["i._id"] : [], ...valuesSql(layout, columns)];
  // The LIMIT has SQLite sort the ids first, and not the whole rows afterwards.
  const versions = `${presentSql(layout, point)} order by 1 limit -1`;
  return `select ${values.join(",\n")} ${fromVersionsSql(layout, versions)}`;
}

export function requireUnusedName(connection: Connection, table: string): void {
  const existing = findObject(connection, table);
  if (!existing) return;
  throw new AlreadyExistsError(
    `The ${existing.type} "${existing.name}" already exists. Drop it, or choose another name.`,
  );
}

/** Keep the records of one commit as a table, and return their number. */
export function saveAsOf(layout: HistoryLayout, point: Point, table: string): number {
  const { connection, namespace } = layout;
  return connection.transaction(() => {
    requireUnusedName(connection, table);
    const types = new Map(
      columnsOf(connection, namespace.name).map(({ name, type }) => [name, type]),
    );
    const columns = namedAt(layout, point);
    if (columns.length === 0) throw new StrataError("The file has never had a record to save.");
    // NUMERIC would store 1.0 as 1, so it is declared once the rows are in.
    const mixed = columns.filter(({ name }) => types.get(name) === MIXED_NUMBERS);
    const definitions = columns.map((column) =>
      `   ${quoteName(column.key)} ${mixed.includes(column) ? "" : types.get(column.name)}`
        .trimEnd()
    );
    connection.exec(`CREATE TABLE ${quoteName(table)} (\n${definitions.join(",\n")}\n)`);
    const saved = connection.run(`insert into ${quoteName(table)} ${asOfSql(layout, point)}`);
    declareTypes(connection, table, mixed.map(({ key }) => key), MIXED_NUMBERS);
    return saved;
  });
}
