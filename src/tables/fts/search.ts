import { UsageError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import type { Bindable, Row } from "../../sqlite/statement.ts";
import { type FtsIndex, requireFts } from "./detect.ts";
import { quoteFts } from "./query.ts";
import { registerFts4Bm25 } from "./rank.ts";
import { columnNames, findName, resolveColumn } from "../introspect.ts";

/** Which matches to return, and in what order. */
export interface SearchSqlOptions {
  /** Default: the rowid and every column. */
  columns?: readonly string[];
  /** A column, `column desc`, or any ORDER BY terms. Default: the best match first. */
  orderBy?: string;
  limit?: number;
  offset?: number;
  /** A further condition on the table's rows, in SQL. */
  where?: string;
  /** Add a `rank` column: the BM25 score, which is lowest for the best match. */
  includeRank?: boolean;
}

/** How to run a search. */
export interface SearchOptions extends SearchSqlOptions {
  /** Values for the `:name` parameters of `where`. */
  whereArgs?: Readonly<Record<string, Bindable>>;
  /** Take the query as plain words, not as search syntax. */
  quote?: boolean;
}

/** The rows that match a query, the best first. */
export function search<T = Row>(
  connection: Connection,
  table: string,
  query: string,
  options: SearchOptions = {},
): Generator<T, void, undefined> {
  if (Object.hasOwn(options.whereArgs ?? {}, "query")) {
    throw new UsageError('whereArgs cannot have the key "query", which is the search itself.');
  }
  return connection.iterate<T>(searchSql(connection, table, options), {
    ...options.whereArgs,
    query: options.quote ? quoteFts(query) : query,
  });
}

/** The SQL of a search, with the parameter `:query`. The connection is made ready to run it. */
export function searchSql(
  connection: Connection,
  table: string,
  options: SearchSqlOptions = {},
): string {
  const index = requireFts(connection, table);
  if (index.version === "FTS4") registerFts4Bm25(connection);
  const fts = quoteName(index.name);
  const original = quoteName(foldName(table) === "original" ? "original_" : "original");
  const known = [...columnNames(connection, table), "rowid"];
  const chosen = (options.columns ?? []).map((column) => resolveColumn(column, known, table));
  const shown = chosen.map((column) => `${original}.${quoteName(column)}`);
  if (shown.length === 0) shown.push(`${original}.*`);
  if (options.includeRank) shown.push(`${rankSql(index)} rank`);

  const inner = chosen.length > 0 ? chosen.map(quoteName) : ["*"];
  let order = options.orderBy || rankSql(index);
  const [, name, direction = ""] = /^(.*?)(\s+(?:asc|desc))?$/is.exec(order)!;
  const sortColumn = findName(name, known);
  const isShown = chosen.length === 0 || chosen.includes(sortColumn!);
  if (sortColumn !== undefined && !(isShown && /^[a-z_]\w*$/i.test(name))) {
    if (!isShown) inner.push(quoteName(sortColumn));
    order = `${original}.${quoteName(sortColumn)}${direction}`;
  }
  const rowid = index.contentRowid === "rowid" || foldName(index.name) === foldName(table)
    ? "rowid"
    : `${quoteName(index.contentRowid)} as rowid`;

  return [
    `with ${original} as (`,
    "    select",
    `        ${[rowid, ...inner].join(",\n        ")}`,
    `    from ${quoteName(table)}`,
    options.where && `    where ${options.where}`,
    ")",
    "select",
    `    ${shown.join(",\n    ")}`,
    "from",
    `    ${original}`,
    `    join ${fts} on ${original}.rowid = ${fts}.rowid`,
    "where",
    `    ${fts} match :query`,
    "order by",
    `    ${order}`,
    limitSql(options),
  ].filter(Boolean).join("\n");
}

function rankSql({ name, version }: FtsIndex): string {
  const fts = quoteName(name);
  return version === "FTS5" ? `${fts}.rank` : `rank_bm25(matchinfo(${fts}, 'pcnalx'))`;
}

function limitSql({ limit, offset }: SearchSqlOptions): string {
  if (offset !== undefined) return `limit ${Number(limit ?? -1)} offset ${Number(offset)}`;
  return limit === undefined ? "" : `limit ${Number(limit)}`;
}
