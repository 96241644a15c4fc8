// A file as csv-diff sees it: the first line is the header, and no name or cell is tidied.
import { InputError, type Note } from "../../base/errors.ts";
import { jsonText, toSqlValue } from "../../base/json-text.ts";
import { type Value, WholeFloat } from "../../base/value.ts";
import { count, didYouMean } from "../../base/wording.ts";
import { formatOfName } from "../../formats/read/format.ts";
import { inFile, openInput, openRecords } from "../../formats/read/open.ts";
import type { ReadOptions } from "../../formats/read/reader.ts";
import { parseWithLongIntegers } from "../../scripting/exact-json.ts";

export type Row = Map<string, Value>;

export interface KeyedRows {
  /** Unknown for an empty JSON array. */
  columns: string[] | undefined;
  rows: Map<string, Row>;
}

export interface RowOptions extends Pick<ReadOptions, "encoding" | "delimiter" | "quotechar"> {
  format?: "csv" | "tsv" | "json";
  /** The column that identifies a row. With none, all of its values do. */
  key?: string;
  note?: Note;
}

interface Table {
  columns: string[] | undefined;
  rows: Row[];
}

export async function readKeyedRows(path: string, options: RowOptions): Promise<KeyedRows> {
  const { key, note } = options;
  try {
    const isJson = (options.format ?? formatOfName(path)) === "json";
    const { columns, rows } = await (isJson ? readJson : readCsv)(path, options);
    if (key && columns && !columns.includes(key)) {
      throw new InputError(`there is no column "${key}".${didYouMean(key, columns)}`);
    }
    const keyed = new Map(rows.map((row, i) => [identityOf(row, i, key), row]));
    if (key && keyed.size < rows.length) {
      note?.(
        `${path}: a later row has the same key as ${
          count(rows.length - keyed.size, "row")
        }, and is used`,
      );
    }
    if (isJson) { for (const row of rows) fillOut(row, columns!); }
    return { columns, rows: keyed };
  } catch (error) {
    throw inFile(path, error);
  }
}

function identityOf(row: Row, index: number, key: string | undefined): string {
  if (!key) return jsonText(row, { sortKeys: true });
  const value = row.get(key);
  if (value === undefined) throw new InputError(`row ${index + 1} has no "${key}"`);
  // To Python, 1, 1.0 and true are one key.
  return jsonText(
    value instanceof WholeFloat || typeof value === "boolean" ? Number(value) : value,
  );
}

/** Nested values are compared as their JSON text, and missing ones as null. */
function fillOut(row: Row, columns: string[]): void {
  for (const column of columns) {
    const value = row.get(column) ?? null;
    row.set(column, typeof value === "boolean" ? value : toSqlValue(value, { ascii: true }));
  }
}

async function readJson(path: string, { encoding, note }: RowOptions): Promise<Table> {
  using input = await openInput(path, { encoding, note });
  const rows = parseWithLongIntegers(input.readText());
  if (!Array.isArray(rows) || !rows.every((row) => row instanceof Map)) {
    throw new InputError("it is not an array of objects");
  }
  const columns = new Set(rows.flatMap((row) => [...row.keys()]));
  return { columns: rows.length > 0 ? [...columns] : undefined, rows };
}

async function readCsv(path: string, options: RowOptions): Promise<Table> {
  const { format, encoding, quotechar, note } = options;
  const delimiter = options.delimiter ?? (format && (format === "tsv" ? "\t" : ","));
  const reading = { encoding, quotechar, delimiter, noHeaders: true, skipRows: 0 };
  using file = await openRecords(path, { ...reading, format: "csv" });
  const { row } = file.csv!;
  let header: string[] | undefined;
  const rows: Row[] = [];
  let longRows = 0;
  while (row.next()) {
    if (row.count === 1 && row.ends[0] === row.start) continue;
    const cells = Array.from({ length: row.count }, (_, i) => row.text(i));
    if (!header) header = cells;
    else {
      if (!row.emptyFrom(header.length)) longRows++;
      rows.push(new Map(header.slice(0, cells.length).map((name, i) => [name, cells[i]])));
    }
  }
  if (!header) throw new InputError("it is empty");
  if (longRows > 0) {
    note?.(`${path}: cells past the header's last are not compared, in ${count(longRows, "row")}`);
  }
  return { columns: [...new Set(header)], rows };
}
