// The report of `analyze-tables` and `memory --analyze`.
import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { displayText } from "../../formats/write/cell-text.ts";
import {
  analyzeColumn,
  type ColumnDetails,
  saveAnalysis,
  type ValueCount,
} from "../../tables/describe/analyze-column.ts";
import {
  columnNames,
  findColumn,
  requireTableOrView,
  tableNames,
} from "../../tables/introspect.ts";
import { print } from "../streams.ts";

export interface AnalysisSettings {
  /** Default: all. */
  tables?: readonly string[];
  /** Default: all. */
  column?: readonly string[];
  save?: boolean;
  commonLimit?: number;
  noMost?: boolean;
  noLeast?: boolean;
}

const SHOWN_CHARACTERS = 80;

export function printAnalysis(connection: Connection, settings: AnalysisSettings = {}): void {
  const targets = chooseColumns(connection, settings);
  const options = {
    commonLimit: settings.commonLimit,
    valueTruncate: SHOWN_CHARACTERS,
    mostCommon: !settings.noMost,
    leastCommon: !settings.noLeast,
  };
  let results: Iterable<ColumnDetails> = targets.values()
    .map(([table, column]) => analyzeColumn(connection, table, column, options));
  // Saved before anything is printed, since a closed pipe ends the command.
  if (settings.save) saveAnalysis(connection, results = [...results]);
  let done = 0;
  for (const details of results) print(report(details, `${++done}/${targets.length}`));
}

function chooseColumns(
  connection: Connection,
  { tables = [], column: wanted = [] }: AnalysisSettings,
): [table: string, column: string][] {
  const names = tables.map((name) => requireTableOrView(connection, name));
  const targets = (names.length > 0 ? names : tableNames(connection)).flatMap((table) =>
    columnNames(connection, table)
      .filter((column) => wanted.length === 0 || findColumn(column, wanted) !== undefined)
      .map((column): [string, string] => [table, column])
  );
  const found = targets.map(([, column]) => column);
  const missing = wanted.filter((column) => findColumn(column, found) === undefined);
  if (missing.length === 0) return targets;
  throw new StrataError(`These columns were not found: ${missing.sort().join(", ")}`);
}

function report(details: ColumnDetails, position: string): string {
  const { table, column, totalRows, numNull, numBlank, numDistinct } = details;
  return [
    `${table}.${column}: (${position})`,
    `  Total rows: ${totalRows}\n  Null rows: ${numNull}\n  Blank rows: ${numBlank}`,
    `  Distinct values: ${numDistinct}`,
    ...section("Most common", numNull === totalRows ? null : details.mostCommon),
    ...section("Least common", details.leastCommon),
  ].join("\n\n") + "\n";
}

function section(title: string, counts: ValueCount[] | null): string[] {
  if (!counts) return [];
  const lines = counts.map(([value, count]) => `    ${count}: ${displayText(value)}`);
  return [[`  ${title}:`, ...lines].join("\n")];
}
