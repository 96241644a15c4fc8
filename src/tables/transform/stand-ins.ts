// Empty tables that take the place of views and full-text tables while columns are renamed.
import { foldName, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { codeTokens, isToken, listItems, replaceSpans, unquote } from "../../sqlite/tokens.ts";
import type { FtsIndex } from "../fts/detect.ts";
import { columnNames, findName, findTable } from "../introspect.ts";
import { attachedTo, viewColumns } from "./mentions.ts";
import { dropSql, type SchemaChange, storedObjects, temporaryName } from "./schema-change.ts";

/** From each column's stored name to its new one. */
export type Renames = ReadonlyMap<string, string>;

interface StandIn {
  name: string;
  /** The renames that the real thing has had, and the stand-in has not. */
  pending(): Renames;
  restore(): void;
}

const FTS_SHADOWS = ["data", "idx", "docsize", "config", "segments", "segdir", "stat"];

/** The view lives on under another name, which nothing refers to. */
export function standInForView(change: SchemaChange, name: string): StandIn {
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
export function standInForIndex(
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
