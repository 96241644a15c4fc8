// The fast way through a CSV file: from the read buffer to SQLite, with no records or strings.
import type { CsvScanner } from "../formats/read/csv-scanner.ts";
import type { CsvReader } from "../formats/read/csv.ts";
import { inFile } from "../formats/read/open.ts";
import { type FeedOptions, PROGRESS_MASK, type RecordFeed } from "../formats/record-feed.ts";
import { ShortNumber } from "../formats/text-numbers.ts";
import type { Connection } from "../sqlite/connection.ts";
import { CellBatch } from "./cell-batch.ts";
import type { TextReader } from "./insert-shape.ts";
import { holdsNumbers, type TargetColumn } from "./insert-target.ts";
import type { RowWriter } from "./row-writer.ts";
import type { TextColumn, TextTypes } from "./text-types.ts";
import { TEXT } from "./value-kinds.ts";

export interface CopyOptions extends Pick<FeedOptions, "emptyNull" | "progress"> {
  readText: TextReader;
  /** Is shown every cell of the `detected` columns. */
  types: TextTypes;
  detected: ReadonlySet<string>;
  /** Called when a column holds a new kind of cell. It may throw, before that row is written. */
  onNewKind(): void;
  /** The columns whose empty cells must be left to the writer, which rejects them. */
  required: readonly string[];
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
  const { input, csv, name } = feed.file!;
  const keys = csv!.columns;
  const statement = writer.statementFor(keys);
  const placeAt = (offset: number): string => `${name}: line ${input.lineAt(offset)}`;
  using batch = new CellBatch(connection, statement.groupSize, keys.length, placeAt);
  const cells = new RowCells(batch, statement.columns, keys, options);
  const required = options.required.map((key) => keys.indexOf(key));
  const flush = (): void => {
    if (batch.length > 0) writer.writeBatch(statement, batch);
    batch.length = 0;
  };
  input.beforeRefill = flush;
  try {
    eachRow(feed, options, (csv) => {
      const { row } = csv;
      if (cells.set(row)) options.onNewKind();
      if (row.emptyFrom(keys.length) && !hasEmptyCell(row, required)) {
        batch.add(row);
        if (batch.length === batch.capacity) flush();
      } else {
        flush();
        writeRecord(csv, writer, options.emptyNull);
      }
    });
    flush();
  } finally {
    input.beforeRefill = undefined;
  }
}

function hasEmptyCell(row: CsvScanner, cells: readonly number[]): boolean {
  for (const i of cells) if (i >= row.count || row.starts[i] === row.ends[i]) return true;
  return false;
}

function writeRecord(csv: CsvReader, writer: RowWriter, emptyNull = false): void {
  const { keys, values } = csv.record();
  const cells = emptyNull ? values.map((value) => value === "" ? null : value) : values;
  writer.write({ keys, values: cells }, csv.line);
}

/** Puts the cells of a row into a batch, as text or as numbers, and notes their kinds. */
class RowCells {
  readonly #batch: CellBatch;
  readonly #columns: readonly TargetColumn[];
  readonly #seen: TextColumn[];
  readonly #isNumeric: boolean[];
  readonly #options: CopyOptions;
  readonly #number = new ShortNumber();

  constructor(
    batch: CellBatch,
    columns: readonly TargetColumn[],
    keys: readonly string[],
    options: CopyOptions,
  ) {
    this.#batch = batch;
    this.#columns = columns;
    this.#seen = options.types.columnsFor(keys);
    this.#isNumeric = columns.map((column) => holdsNumbers(column) && column.placeholder === "?");
    this.#options = options;
    keys.forEach((key, i) => {
      if (!this.#isNumeric[i] && !options.detected.has(key)) this.#seen[i].kinds |= TEXT;
    });
  }

  /** Returns whether some cell was of a kind that its column had not held. */
  set(row: CsvScanner): boolean {
    const { bytes, starts, ends, escaped } = row;
    const batch = this.#batch;
    const count = Math.min(row.count, this.#seen.length);
    let isNew = false;
    for (let i = 0, cell = batch.nextCell; i < count; i++, cell++) {
      const start = starts[i];
      const end = ends[i];
      const seen = this.#seen[i];
      let kind = 0;
      if (start === end) {
        batch.setValue(cell, this.#isNumeric[i] || this.#options.emptyNull ? null : "");
      } else if (this.#isNumeric[i]) {
        kind = this.#number.scan(bytes, start, end)
          ? this.#setShort(cell, i, row)
          : this.#setText(cell, i, row);
      } else {
        if (escaped[i]) batch.setValue(cell, row.text(i));
        else batch.setSlice(cell, start, end);
        if (!(seen.kinds & TEXT)) kind = this.#options.types.kindOf(row.text(i));
      }
      if (kind & ~seen.kinds) {
        seen.kinds |= kind;
        isNew = true;
      }
    }
    for (let i = count; i < this.#seen.length; i++) batch.setValue(batch.nextCell + i, null);
    return isNew;
  }

  #setShort(cell: number, column: number, row: CsvScanner): number {
    const kind = this.#options.types.kindOfShort(this.#number);
    // A column's first comma takes the long way, which may have something to say about it.
    if (this.#number.hasComma && (kind === TEXT || kind & ~this.#seen[column].kinds)) {
      return this.#setText(cell, column, row);
    }
    this.#batch.setNumber(cell, this.#number.value);
    return kind;
  }

  #setText(cell: number, column: number, row: CsvScanner): number {
    const text = row.text(column);
    this.#batch.setValue(cell, this.#options.readText(text, this.#columns[column]));
    return this.#options.types.kindOf(text);
  }
}
