// Searching an index, and counting what was found.
import type { SqlValue } from "../base/value.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Row } from "../sqlite/statement.ts";
import { columnNames } from "../tables/introspect.ts";

/** What a search can be narrowed by, under the names that URLs use. */
export const FACETS = {
  type: "type",
  category: "category",
  is_public: "is_public",
  timestamp__date: "date(timestamp)",
} as const;

export type Facet = keyof typeof FACETS;

const ORDERS = {
  relevance: "search_index_fts.rank, timestamp desc",
  newest: "timestamp desc",
  oldest: "timestamp",
} as const;

export type Sort = keyof typeof ORDERS;

export interface IndexQuery {
  /** A valid full-text query. Without one, every item matches. */
  match?: string;
  filters: Partial<Record<Facet, string>>;
}

export interface Counts {
  total: number;
  /** The commonest value first. */
  facets: Record<Facet, { value: string; count: number }[]>;
}

function fromWhere({ match, filters }: IndexQuery): string {
  const conditions = Object.keys(filters).map((name) => `${FACETS[name as Facet]} = :${name}`);
  if (match !== undefined) conditions.push("search_index_fts match :match");
  // CROSS JOIN keeps the full-text search as the outer loop; inside, it would run once per item.
  const from = match === undefined
    ? "search_index"
    : "search_index_fts cross join search_index on search_index.rowid = search_index_fts.rowid";
  return `from ${from} where ${conditions.join(" and ") || "true"}`;
}

/** One page of the matches: the `rank` (if there is a query), the `rowid` and the item's columns. */
export function findItems(
  connection: Connection,
  query: IndexQuery,
  page: { sort: Sort; limit: number; offset: number },
): { columns: string[]; rows: Iterable<SqlValue[]> } {
  const rank = query.match === undefined ? "null" : "search_index_fts.rank";
  // The text may be long, so it is left out of the sort and read only as it is asked for.
  const found = connection.arrays(
    `select ${rank}, search_index.rowid ${fromWhere(query)}
     order by ${ORDERS[page.sort]} limit :limit offset :offset`,
    { ...query.filters, match: query.match, ...page },
  );
  return {
    columns: ["rank", "rowid", ...columnNames(connection, "search_index")],
    rows: found.flatMap((row) =>
      connection.arrays("select ?1, ?2, * from search_index where rowid = ?2", row)
    ),
  };
}

/** Count the matches, and count them by each facet. */
export function countItems(connection: Connection, query: IndexQuery): Counts {
  const params = { ...query.filters, match: query.match };
  // A query for each facet can be answered from that column's index alone.
  const facets = Object.entries(FACETS).map(([name, expression]) => [
    name,
    connection.all(
      `select cast(${expression} as text) as value, count(*) as count ${fromWhere(query)}
       group by ${expression} having value is not null order by count desc, value`,
      params,
    ),
  ]);
  const total = connection.value<number>(`select count(*) ${fromWhere(query)}`, params)!;
  return { total, facets: Object.fromEntries(facets) };
}

/** Stands before and after each matched word. Unicode sets it aside, so no real text has it. */
export const MARK = "\ufdd0";

export interface Highlights {
  title: string | null;
  /** The best few words of `search_1`. */
  snippet: string | null;
}

/** The text of some items, by rowid, with the matched words between MARKs. */
export function highlightItems(
  connection: Connection,
  match: string,
  items: readonly Row[],
): Map<SqlValue, Highlights> {
  // The + makes this one search, and not one for each rowid.
  const rows = connection.all<Highlights & { rowid: number }>(
    `select rowid, highlight(search_index_fts, 0, :mark, :mark) as title,
       snippet(search_index_fts, 1, :mark, :mark, '…', 40) as snippet
     from search_index_fts where search_index_fts match :match
     and +rowid in (select value from json_each(:rowids))`,
    { match, mark: MARK, rowids: `[${items.map((item) => item.rowid)}]` },
  );
  return new Map(rows.map((row) => [row.rowid, row]));
}
