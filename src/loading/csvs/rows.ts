import { InputError, type Note } from "../../base/errors.ts";
import { count, didYouMean } from "../../base/wording.ts";
import type { CsvReader } from "../../formats/read/csv.ts";
import type { CsvScanner } from "../../formats/read/csv-scanner.ts";
import { formatOfName } from "../../formats/read/format.ts";
import { uniqueNames } from "../../formats/read/names.ts";
import { inFile, openRecords, type RecordFile } from "../../formats/read/open.ts";
import type { ReadOptions } from "../../formats/read/reader.ts";
import { findColumn } from "../../tables/introspect.ts";
import type { CsvFile } from "./files.ts";
import type { CsvsOptions } from "./options.ts";

const ROWS_PER_REPORT = 4096;

/** One reading of a file: the columns that `shape` keeps. */
export class ShapedRows implements Disposable {
  readonly columns: string[] = [];
  /** The nameless column that a delimiter at the end of each line makes, if it is among them. */
  readonly spareColumn: string | undefined;
  readonly csv: CsvReader;
  hasSkipped = false;
  /** Where each of the columns is in `csv.row`. */
  readonly cells: number[] = [];

  private constructor(
    readonly reader: RecordFile,
    readonly file: CsvFile,
    readonly options: CsvsOptions,
    readonly note?: Note,
  ) {
    const csv = this.csv = reader.csv!;
    const { shape } = options;
    let headers = csv.columns;
    if (headers.length === 0) throw new InputError(`${file.path}: it is empty`);
    if (csv.headerWidth > headers.length) {
      headers = uniqueNames([...headers, `column_${csv.headerWidth}`]);
      if (!shape) this.spareColumn = headers.at(-1);
    }
    const kept = shape?.map(({ header, name }) => {
      const found = findColumn(header, headers);
      if (found !== undefined) return { cell: headers.indexOf(found), name };
      throw new InputError(
        `${file.path}: --shape names "${header}", which is not a column.${
          didYouMean(header, headers)
        }`,
      );
    }) ?? headers.map((name, cell) => ({ cell, name }));
    for (const { cell, name } of kept.sort((a, b) => a.cell - b.cell)) {
      this.cells.push(cell);
      this.columns.push(name);
    }
  }

  static async open(file: CsvFile, options: CsvsOptions, note?: Note): Promise<ShapedRows> {
    const reader = await openRecords(file.fromStart(), { ...readOptionsFor(file, options), note });
    try {
      return new ShapedRows(reader, file, options, note);
    } catch (error) {
      reader[Symbol.dispose]();
      throw error;
    }
  }

  /** @param progress gets the share of the file that has been read */
  each(visit: (row: CsvScanner) => void, progress: (share: number) => void): void {
    const { csv, reader } = this;
    const { row, headerWidth } = csv;
    const { stopAfter = Infinity } = this.options;
    let skipped = 0;
    let firstSkipped = 0;
    try {
      for (let rows = 1; rows <= stopAfter && csv.nextRow(); rows++) {
        if (rows % ROWS_PER_REPORT === 0) progress(reader.bytesRead / (reader.size ?? Infinity));
        if (row.blankFrom(headerWidth)) visit(row);
        else if (!this.options.skipErrors) {
          throw new InputError(
            `line ${csv.line}: the row has ${row.count} cells, and the header ${headerWidth}. ` +
              "Use --skip-errors to leave such rows out",
          );
        } else if (skipped++ === 0) firstSkipped = csv.line;
      }
    } catch (error) {
      throw inFile(this.file.path, error);
    }
    if (skipped === 0) return;
    this.hasSkipped = true;
    this.note?.(`skipped ${count(skipped, "row")} with too many cells, from line ${firstSkipped}`);
  }

  [Symbol.dispose](): void {
    this.reader[Symbol.dispose]();
  }
}

export function readOptionsFor({ path }: CsvFile, options: CsvsOptions): ReadOptions {
  const { delimiter, quotechar, escapechar, sniff, encoding, skipRows, noHeaders } = options;
  const { decimal, stopAfter, format = formatOfName(path) === "tsv" ? undefined : "csv" } = options;
  const dialect = { delimiter, quotechar, escapechar, sniff, decimal };
  return { name: path, format, encoding, skipRows, noHeaders, stopAfter, ...dialect };
}
