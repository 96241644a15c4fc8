// Keyset paging: a page starts after the last row of the one before, so a deep page costs no more
// than the first. Rows without keys, as in views, are paged by their number.
import type { SqlValue } from "../../base/value.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { PageError } from "../views/page-error.ts";
import { takeRows } from "../results.ts";
import { decodeKey, encodeKey } from "./keys.ts";
import type { Selection } from "./selection.ts";

export interface RowPage {
  /** The selection's columns come first in each row, then whatever else links need. */
  rows: SqlValue[][];
  /** Some columns of a row. */
  pick(row: SqlValue[], columns: readonly string[]): SqlValue[];
  /** The `_next` parameter of the following page. */
  next: string | undefined;
}

/** Stands for a sort value that a URL cannot carry, and that is looked up by the row's key. */
const LOOK_UP = "~r";
const LONGEST_VALUE = 200;

export function readPage(selection: Selection, size: number, maxBytes?: number): RowPage {
  const { source, sort, visit } = selection;
  const sorted = sort ? [sort.column] : [];
  const columns = [...new Set([...selection.columns, ...source.keys, ...source.order, ...sorted])];
  const token = visit.query.get("_next") || undefined;
  const select = `select ${quoteNames(columns)}`;
  const read = source.order.length > 0 ? rowsAfterKey : rowsAfterOffset;
  const { rows, more } = takeRows(
    read(selection, select, size + 1, token),
    visit.settings,
    size,
    maxBytes,
  );
  const pick: RowPage["pick"] = (row, names) => names.map((name) => row[columns.indexOf(name)]);
  const last = more ? rows.at(-1) : undefined;
  if (!last) return { rows, pick, next: undefined };
  if (source.order.length === 0) return { rows, pick, next: `${Number(token ?? 0) + rows.length}` };
  const parts = [...pick(last, sorted).map(sortToken), encodeKey(pick(last, source.order), true)];
  return { rows, pick, next: parts.join(",") };
}

function sortToken(value: SqlValue): string {
  const isText = typeof value === "string";
  const isLong = (isText || value instanceof Uint8Array) && value.length > LONGEST_VALUE;
  const isBroken = isText && /[\p{Surrogate}\ufffd]/u.test(value);
  return isLong || isBroken ? LOOK_UP : encodeKey([value], true);
}

function badToken(): PageError {
  return new PageError(400, "_next does not fit these rows and their order.");
}

function rowsAfterOffset(
  selection: Selection,
  select: string,
  limit: number,
  token = "0",
): Iterable<SqlValue[]> {
  if (!/^\d{1,15}$/.test(token)) throw badToken();
  const sql =
    `${select} ${selection.fromWhere()}${selection.orderBy()} limit ${limit} offset :skip`;
  const params = { ...selection.params, skip: Number(token) };
  return selection.source.database.connection.arrays(sql, params);
}

function* rowsAfterKey(
  selection: Selection,
  select: string,
  limit: number,
  token: string | undefined,
): Generator<SqlValue[]> {
  const { ranges, params } = token ? rangesAfter(selection, token) : { ranges: ["1"], params: {} };
  for (const range of ranges) {
    const sql = `${select} ${selection.fromWhere(range)}${selection.orderBy()} limit ${limit}`;
    yield* selection.source.database.connection.arrays(sql, { ...selection.params, ...params });
  }
}

/** The rows that follow, as consecutive ranges. An index can seek to each, but not to their OR. */
function rangesAfter(
  { source, sort }: Selection,
  token: string,
): { ranges: string[]; params: Record<string, SqlValue> } {
  const values = decodeKey(token, true);
  if (values.length !== source.order.length + (sort ? 1 : 0)) throw badToken();
  const keys = values.slice(-source.order.length).map((value, i) => [`key${i}`, value] as const);
  const params: Record<string, SqlValue> = Object.fromEntries(keys);
  const [order, key] = [quoteNames(source.order), keys.map(([name]) => `:${name}`).join(", ")];
  const beyond = sort?.descending ? "<" : ">";
  const afterKey = `(${order}) ${beyond} (${key})`;
  if (!sort) return { ranges: [afterKey], params };

  const column = quoteName(sort.column);
  let value = ":last";
  params.last = values[0];
  if (token.startsWith(`${LOOK_UP},`)) {
    const lookUp = `select ${column} from ${source.from} where (${order}) = (${key})`;
    if (source.database.connection.value(lookUp, params) === undefined) throw badToken();
    value = `(${lookUp})`;
  }
  // Nulls sort before every value.
  const later = params.last === null
    ? sort.descending ? [] : [`${column} is not null`]
    : [`${column} ${beyond} ${value}`, ...sort.descending ? [`${column} is null`] : []];
  return { ranges: [`${column} is ${value} and ${afterKey}`, ...later], params };
}

/** Whether more than `limit` rows are selected, and nobody has had them counted yet. */
export function hasUncounted(selection: Selection, limit: number): boolean {
  const { database } = selection.source;
  if (database.remembers(countKey(selection))) return false;
  const sql = `select count(*) from (select 1 ${selection.fromWhere()} limit ${limit + 1})`;
  const found = countWith(selection, `at least ${selection.identity}`, sql);
  if (found !== undefined && found > limit) return true;
  database.remember(countKey(selection), () => found);
  return false;
}

/** The number of selected rows, if they can be counted in time. */
export function countRows(selection: Selection): number | undefined {
  return countWith(selection, countKey(selection), `select count(*) ${selection.fromWhere()}`);
}

function countKey({ identity }: Selection): string {
  return `count ${identity}`;
}

function countWith(
  { source: { database }, params }: Selection,
  key: string,
  sql: string,
): number | undefined {
  return database.remember(
    key,
    () =>
      database.optional(
        database.allowance(0.5),
        () => database.connection.value<number>(sql, params),
      ),
  );
}
