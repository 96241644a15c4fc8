// How every command prints rows.
import type { Value } from "../../base/value.ts";
import { printable } from "../../base/wording.ts";
import { JsonWriter } from "../../formats/write/json.ts";
import { type Sink, writeLines } from "../../formats/write/output-buffer.ts";
import { type RowWriter, writeStatement } from "../../formats/write/row-writer.ts";
import type { Connection } from "../../sqlite/connection.ts";
import type { Params } from "../../sqlite/statement.ts";
import { filePath, flag, option, type Parsed, text } from "../command.ts";
import { optionsOf } from "../parse.ts";
import { writeOut } from "../streams.ts";
import { firstGiven, noteUnused } from "./unused.ts";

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
  await withWriter(columns, settings, (writer) => writeRows(writer, rows, settings));
}

/** Run one statement and print its rows, or else the number of rows that it changed. */
export async function printQuery(
  connection: Connection,
  sql: string,
  params: Params | undefined,
  settings: OutputSettings,
): Promise<void> {
  const code = sql.replace(COMMENTS, " ");
  if (/^[\s;]*$/.test(code)) return await printRows(["rows_affected"], [[-1]], settings);
  using statement = connection.prepare(sql);
  statement.exact = true;
  const columns = statement.columnNames;
  await withWriter(columns.length > 0 ? columns : ["rows_affected"], settings, (writer) => {
    if (columns.length === 0) {
      statement.run(params);
      writer.write([CHANGES_ROWS.test(code) ? connection.changes : -1]);
    } else if (!statement.isReadOnly) {
      // A write is committed, or has failed, before any of its rows is printed.
      writeRows(writer, [...statement.arrays(params)], settings);
    } else if (settings.raw) writeRows(writer, statement.arrays(params), settings);
    else {
      statement.bind(params ?? []);
      writeStatement(writer, statement);
    }
  });
}

const COMMENTS = /--.*|\/\*[^]*?(?:\*\/|$)/g;
const CHANGES_ROWS = /^[\s;]*(?:insert|update|delete|replace|with)\b/i;

function writeRows(
  writer: RowWriter,
  rows: Iterable<readonly Value[]>,
  { raw }: OutputSettings,
): void {
  if (raw) {
    const [first = [null]] = rows;
    writer.write(first);
  } else for (const row of rows) writer.write(row);
}

async function withWriter(
  columns: readonly string[],
  settings: OutputSettings,
  fill: (writer: RowWriter) => void,
): Promise<void> {
  noteUnusedOutput(settings);
  if (settings.parquet !== undefined) {
    return await (await import("./output-file.ts")).writeParquet(settings.parquet, columns, fill);
  }
  const writer = await stdoutWriter(columns, settings);
  fill(writer);
  await writer.end();
}

/** The formats are listed in the order in which they win. */
function noteUnusedOutput(settings: OutputSettings): void {
  const { parquet, raw, rawLines, table, fmt, csv, tsv, excel, noHeaders } = settings;
  const format = firstGiven({
    "--parquet": parquet,
    "--raw": raw,
    "--raw-lines": rawLines,
    [fmt ? "--fmt" : "--table"]: fmt || table,
    [tsv ? "--tsv" : excel ? "--excel" : "--csv"]: tsv || excel || csv,
  });
  const hasHeader = !(parquet !== undefined || raw || rawLines) && format !== undefined;
  if (!hasHeader) noteUnused({ "--no-headers": noHeaders }, `with ${format ?? "JSON"}`);
  if (format === "--tsv") noteUnused({ "--csv": csv }, "with --tsv");
  if (format === undefined) return;
  const { nl, arrays, ascii, jsonCols } = settings;
  noteUnused(
    { "--nl": nl, "--arrays": arrays, "--ascii": ascii, "--json-cols": jsonCols },
    `with ${format}`,
  );
}

/** The output options that were given, for a run that prints no rows. */
export function outputGiven(settings: OutputSettings): Record<string, unknown> {
  return Object.fromEntries(
    optionsOf({ options: { ...outputOptions, ...rawOptions } })
      .map(({ key, long }) => [long, settings[key as keyof OutputSettings]]),
  );
}

/** Only the writer that is needed is loaded. */
async function stdoutWriter(
  columns: readonly string[],
  settings: OutputSettings,
): Promise<RowWriter> {
  const { raw, rawLines, table, fmt, csv, tsv, excel, noHeaders, nl, arrays, ascii } = settings;
  const sink = stdoutSink();
  if (raw || rawLines) {
    return (await import("../../formats/write/raw.ts")).rawWriter(sink, raw ? "" : "\n");
  }
  if (table || fmt) {
    return (await import("./output-styles.ts")).styledWriter(sink, columns, fmt, !noHeaders);
  }
  if (csv || tsv || excel) {
    const { CsvWriter } = await import("../../formats/write/csv.ts");
    return new CsvWriter(sink, columns, { tabs: tsv, headers: !noHeaders, spreadsheet: excel });
  }
  // sqlite-utils prints an empty array for no rows, even with --nl.
  const writer = new JsonWriter(sink, columns, { lines: nl, arrays, ascii, whenEmpty: "[]\n" });
  if (!settings.jsonCols) return writer;
  return (await import("../../formats/write/json-columns.ts")).withJsonColumns(writer);
}

/** Print any amount of text, with a newline after each piece. */
export function printLines(lines: Iterable<string>): void {
  writeLines(stdoutSink(), lines);
}

/** Stdout. A terminal is shown control characters as escapes; anything else gets the exact bytes. */
export function stdoutSink(): Sink {
  if (!Deno.stdout.isTerminal()) return writeOut;
  const decoder = new TextDecoder();
  return (bytes) => writeOut(printable(decoder.decode(bytes).replaceAll("\r\n", "\n")));
}
