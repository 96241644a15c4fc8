// The fast way through a CSV file: from the read buffer to SQLite, with no records or strings.
import type { CsvScanner } from "../formats/read/csv-scanner.ts";
import type { CsvReader } from "../formats/read/csv.ts";
import { Input } from "../formats/read/input.ts";
import { inFile } from "../formats/read/open.ts";
import { type FeedOptions, PROGRESS_MASK, type RecordFeed } from "../formats/record-feed.ts";
import { ShortNumber } from "../formats/text-numbers.ts";
import { BLOCK_TEXT_BYTES } from "../sqlite/cell-block.ts";
import type { Connection } from "../sqlite/connection.ts";
import { BlockWriter } from "./block-writer.ts";
import { CellFiller, type CellOptions } from "./csv-block.ts";
import type { RowWriter } from "../tables/insert/row-writer.ts";
import type { TextTypes } from "./text-types.ts";
import { TEXT } from "../tables/insert/value-kinds.ts";

export interface CopyOptions extends CellOptions, Pick<FeedOptions, "progress"> {
  /** Called when a column holds a new kind of cell. It may throw, before that row is written. */
  onNewKind?(): void;
  /** The other columns are not written. */
  isNeeded?: (column: string) => boolean;
}

/** Call `visit` on each row that is left, with the row in `csv.row`. */
function eachRow(
  feed: RecordFeed,
  { progress }: Pick<FeedOptions, "progress">,
  visit: (csv: CsvReader) => void,
): void {
  const file = feed.file!;
  const csv = file.csv!;
  const allowed = feed.allowance;
  let rows = 0;
  try {
    while (rows < allowed && csv.nextRow()) {
      if ((++rows & PROGRESS_MASK) === 0) progress?.(file.bytesRead, file.size);
      visit(csv);
    }
  } catch (error) {
    throw inFile(file.name, error);
  } finally {
    feed.allowance -= rows;
  }
}

/** Show `types` every row that is left. */
export function surveyCsv(feed: RecordFeed, types: TextTypes, options: FeedOptions): void {
  const csv = feed.file!.csv!;
  const columns = types.columnsFor(csv.columns);
  const number = new ShortNumber();
  const survey = ({ row }: CsvReader): void => {
    const count = Math.min(row.count, columns.length);
    for (let i = 0; i < count; i++) {
      if (columns[i].kinds & TEXT || row.starts[i] === row.ends[i]) continue;
      const isShort = number.scan(row.bytes, row.starts[i], row.ends[i]);
      columns[i].kinds |= isShort ? types.kindOfShort(number) : types.kindOf(row.text(i));
    }
  };
  eachRow(feed, options, survey);
}

/** Write the rows that are left. The writer must have had a record of this file already. */
export function copyCsv(
  connection: Connection,
  feed: RecordFeed,
  writer: RowWriter,
  options: CopyOptions,
): void {
  const { input, csv, name, size } = feed.file!;
  const header = csv!.columns;
  const needed = options.isNeeded ? header.filter(options.isNeeded) : header;
  const keys = needed.length > 0 ? needed : header.slice(0, 1);
  const sources = keys.map((key) => header.indexOf(key));
  const insert = writer.statementFor(keys);
  using blocks = new BlockWriter(connection, writer, insert, size);
  const filler = new CellFiller(insert.columns, keys, sources, options);
  const required = writer.keyPlaces(insert).map((place) => sources[place]);
  // The rows of the block that is being filled: where each starts, counted from `origin`.
  let rowStarts: number[] = [];
  let [origin, end] = [0, 0];

  const send = (): void => {
    if (rowStarts.length === 0) return;
    const [starts, firstLine] = [rowStarts, input.lineAt(origin)];
    const text = blocks.block.text.bytes.subarray(0, end - origin);
    text.set(input.bytes.subarray(origin, end));
    rowStarts = [];
    const lineOf = (row: number): number => firstLine + new Input(text).lineAt(starts[row]) - 1;
    blocks.send(starts.length, (row) => `${name}: line ${lineOf(row)}`);
  };

  const addToBlock = (row: CsvScanner): void => {
    const isFull = rowStarts.length === blocks.capacity ||
      input.position - origin > BLOCK_TEXT_BYTES;
    try {
      if (isFull) send();
    } catch (error) {
      // Whoever goes on to survey the file must not miss this row.
      options.types.observe(csv!.record());
      throw error;
    }
    if (rowStarts.length === 0) origin = row.start;
    if (filler.fill(row, blocks.block, rowStarts.length * keys.length, origin)) {
      options.onNewKind?.();
    }
    rowStarts.push(row.start - origin);
    end = input.position;
  };

  const writeAsRecord = (csv: CsvReader): void => {
    const record = csv.record();
    if (options.types.observe(record)) options.onNewKind?.();
    send();
    blocks.finish();
    writer.write(record, csv.line);
  };

  input.beforeRefill = send;
  try {
    eachRow(feed, options, (csv) => {
      const { row } = csv;
      const isPlain = row.blankFrom(header.length) && !hasEmptyCell(row, required) &&
        input.position - row.start <= BLOCK_TEXT_BYTES;
      if (isPlain) addToBlock(row);
      else writeAsRecord(csv);
    });
    send();
    blocks.finish();
  } finally {
    input.beforeRefill = undefined;
  }
}

function hasEmptyCell(row: CsvScanner, cells: readonly number[]): boolean {
  for (const i of cells) if (i >= row.count || row.starts[i] === row.ends[i]) return true;
  return false;
}
