// How every command prints rows.
import type { Value } from "../base/value.ts";
import { CsvWriter } from "../formats/write/csv.ts";
import { JsonWriter } from "../formats/write/json.ts";
import type { RowWriter } from "../formats/write/row-writer.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Params } from "../sqlite/statement.ts";
import { filePath, flag, option, type Parsed, text } from "./command.ts";
import { writeOut } from "./streams.ts";

export const outputOptions = {
  nl: flag("Print one JSON document per line"),
  arrays: flag("Print JSON rows as arrays, not objects"),
  csv: flag("Print CSV"),
  tsv: flag("Print tab-separated values"),
  excel: flag("Print CSV for a spreadsheet: marked as UTF-8, and no cell is a formula"),
  noHeaders: flag("Leave the column names out of CSV, TSV and tables"),
  table: flag("Print an aligned table", { aliases: ["-t"] }),
  fmt: option(text, "Print a table in this style, such as github, grid, html or latex"),
  jsonCols: flag("Print text that holds a JSON object or array as JSON"),
  ascii: flag("Write characters outside ASCII as \\uXXXX in JSON"),
  parquet: option(filePath, "Write the rows to this Parquet file"),
};

/** For the commands that run users' own SQL. */
export const rawOptions = {
  raw: flag("Print only the first value of the first row, as it is", { aliases: ["-r"] }),
  rawLines: flag("Print the first value of each row, as it is, one per line"),
};

export type OutputSettings = Partial<Parsed<typeof outputOptions & typeof rawOptions>>;

/** Print rows of values in the format that the options ask for. */
export async function printRows(
  columns: readonly string[],
  rows: Iterable<readonly Value[]>,
  settings: OutputSettings,
): Promise<void> {
  const writer = await openWriter(columns, settings);
  for (const row of rows) writer.write(row);
  writer.end();
}

/** Run one statement and print its rows, or else the number of rows that it changed. */
export async function printQuery(
  connection: Connection,
  sql: string,
  params: Params | undefined,
  settings: OutputSettings,
): Promise<void> {
  using statement = connection.prepare(sql);
  statement.exact = true;
  if (statement.columnNames.length > 0) {
    return await printRows(statement.columnNames, statement.arrays(params), settings);
  }
  statement.run(params);
  await printRows(["rows_affected"], [[connection.changes]], settings);
}

function openWriter(columns: readonly string[], settings: OutputSettings): Promise<RowWriter> {
  const { csv, tsv, excel, noHeaders, nl, arrays, ascii } = settings;
  return Promise.resolve(
    csv || tsv || excel
      ? new CsvWriter(writeOut, columns, { tabs: tsv, headers: !noHeaders, spreadsheet: excel })
      : new JsonWriter(writeOut, columns, { lines: nl, arrays, ascii }),
  );
}
