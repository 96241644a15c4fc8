import { compareCodePoints, jsonText } from "../../base/json-text.ts";
import type { SqlValue } from "../../base/value.ts";
import { cellText, displayText } from "../../formats/write/cell-text.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { placeholders, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { createTable } from "../create/create-table.ts";
import { findTable, requireColumns } from "../introspect.ts";

/** What `analyzeColumn` reports. */
export interface AnalyzeColumnOptions {
  /** How many of the most and of the least common values to give. Default 10. */
  commonLimit?: number;
  /** Cut those values to this many characters. */
  valueTruncate?: number;
  /** Default true. */
  mostCommon?: boolean;
  /** Default true. */
  leastCommon?: boolean;
}

/** A value, and the number of rows that have it. */
export type ValueCount = [value: SqlValue, count: number];

/** A summary of one column's values. */
export interface ColumnDetails {
  table: string;
  column: string;
  totalRows: number;
  numNull: number;
  /** Rows that hold the empty string. */
  numBlank: number;
  /** Not counting null. */
  numDistinct: number;
  /** Null if every row has a value of its own. */
  mostCommon: ValueCount[] | null;
  /** Also null if `mostCommon` has room for every value. */
  leastCommon: ValueCount[] | null;
}

/** Count a column's nulls, blanks and distinct values, and find its most and least common ones. */
export function analyzeColumn(
  connection: Connection,
  table: string,
  columnName: string,
  options: AnalyzeColumnOptions = {},
): ColumnDetails {
  const { commonLimit = 10, valueTruncate, mostCommon = true, leastCommon = true } = options;
  const [column] = requireColumns(connection, table, [columnName]);
  const [from, cell] = [quoteName(table), quoteName(column)];
  const [[totalRows, numNull, numBlank, numDistinct]] = connection.arrays(
    `select count(*), count(*) - count(${cell}), count(*) filter (where ${cell} = ''),
       count(distinct ${cell}) from ${from}`,
  ) as Iterable<number[]>;
  const ranked = (order: string): ValueCount[] =>
    Array.from(
      connection.arrays(
        `select ${cell}, count(*) from ${from} group by 1 order by ${order} limit ?`,
        [commonLimit],
      ),
      ([value, count]) => [shortened(value, valueTruncate), count as number],
    );
  const repeats = numDistinct !== totalRows || totalRows === 1;
  return {
    table,
    column,
    totalRows,
    numNull,
    numBlank,
    numDistinct,
    mostCommon: repeats && mostCommon ? ranked("2 desc, 1").sort((a, b) => compare(b, a)) : null,
    leastCommon: repeats && leastCommon && numDistinct > Math.max(commonLimit, 1)
      ? ranked("2, 1 desc").sort(compare)
      : null,
  };
}

function shortened(value: SqlValue, limit: number | undefined): SqlValue {
  if (limit === undefined || typeof value !== "string" && !(value instanceof Uint8Array)) {
    return value;
  }
  const text = cellText(value);
  const characters = Array.from(text.slice(0, 2 * limit + 1));
  return characters.length > limit ? characters.slice(0, limit).join("") + "..." : text;
}

/** By count, then numbers before text. A null sorts as the word that stands for it in a report. */
function compare([a, countA]: ValueCount, [b, countB]: ValueCount): number {
  const [x, y] = [a, b].map((value) =>
    value === null || typeof value === "string" || value instanceof Uint8Array
      ? displayText(value)
      : Number(value)
  );
  if (countA !== countB) return countA - countB;
  if (typeof x === "number") return typeof y === "number" ? x - y : -1;
  return typeof y === "number" ? 1 : compareCodePoints(x, y);
}

const SAVED_TABLE = "_analyze_tables_";
const SAVED_COLUMNS = {
  table: "TEXT",
  column: "TEXT",
  total_rows: "INTEGER",
  num_null: "INTEGER",
  num_blank: "INTEGER",
  num_distinct: "INTEGER",
  most_common: "TEXT",
  least_common: "TEXT",
} as const;

/** Store results in `_analyze_tables_`, in place of any earlier ones for the same columns. */
export function saveAnalysis(connection: Connection, results: Iterable<ColumnDetails>): void {
  const names = Object.keys(SAVED_COLUMNS);
  const sql = `replace into ${SAVED_TABLE} (${quoteNames(names)}) values (${
    placeholders(names.length)
  })`;
  connection.transaction(() => {
    if (!findTable(connection, SAVED_TABLE)) {
      createTable(connection, SAVED_TABLE, SAVED_COLUMNS, { pk: ["table", "column"] });
    }
    for (const { table, column, totalRows, numNull, numBlank, numDistinct, ...rest } of results) {
      const lists = [rest.mostCommon, rest.leastCommon].map((list) => list && jsonText(list));
      connection.run(sql, [table, column, totalRows, numNull, numBlank, numDistinct, ...lists]);
    }
  });
}
