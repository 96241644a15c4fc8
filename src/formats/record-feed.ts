// The records of any input that a command can load: what read/ reads, Parquet, lines or one text.
import { InputError, type Note, StrataError } from "../base/errors.ts";
import type { DataRecord, Value } from "../base/value.ts";
import { shellWord } from "../base/wording.ts";
import { formatOfName } from "./read/format.ts";
import { inFile, openingOf, openInput, openRecords, type RecordFile } from "./read/open.ts";
import type { Format, ReadOptions, RecordReader } from "./read/reader.ts";
import { readerFor } from "./read/readers.ts";
import { flattener } from "./read/refine.ts";
import {
  converting,
  type ConvertRecord,
  type RecordConverter,
  type Visit,
} from "./record-converter.ts";
import { noteUnusedReading } from "./read/unused.ts";
import type { Rereadable } from "./rereadable.ts";

/** How an input becomes records. */
export interface FeedOptions extends Omit<ReadOptions, "format"> {
  /** `lines` gives a record `{line}` for each line, and `text` one record `{text}`. */
  format?: Format | "parquet";
  /** Fail on an input that looks like a failed download: empty, or one line of unknown format. */
  rejectEmpty?: boolean;
  /** Gives the records that take a record's place. */
  convert?: ConvertRecord | RecordConverter;
  /** Called now and then with the bytes read. A pipe has no total. */
  progress?: (done: number, total?: number) => void;
}

export type { Visit };

export interface RecordFeed extends Disposable {
  /** How messages refer to the input. */
  readonly name: string;
  /** The reader beneath, for the formats of read/. */
  readonly file?: RecordFile;
  /** The start of the text, by which to tell a failed download. Parquet has none. */
  readonly opening?: Uint8Array;
  /** Visit the records that are left, or those of the next `limit` that are read. */
  each(visit: Visit, limit?: number): void | Promise<void>;
  /** How many more may be read before `stopAfter`. Those who read `file` directly count it down. */
  allowance: number;
}

/** Progress is reported when a count has none of these bits. */
export const PROGRESS_MASK = 0xfff;

export async function openFeed(input: Rereadable, options: FeedOptions): Promise<RecordFeed> {
  const feed = await feedOf(input, options);
  noteUnusedReading(feed.file?.format ?? options.format ?? "parquet", options);
  if (options.convert) {
    feed.each = converting(feed.each.bind(feed), feed.name, options.convert, options.live);
  }
  if (!options.emptyNull || feed.file?.csv) return feed;
  feed[Symbol.dispose]();
  throw new StrataError("--empty-null can only be used with CSV or TSV");
}

async function feedOf(input: Rereadable, options: FeedOptions): Promise<RecordFeed> {
  const name = options.name ?? (input.path === "-" ? "standard input" : input.path);
  const { format = isParquet(input, name) ? "parquet" : undefined } = options;
  const allowance = options.stopAfter ?? Infinity;
  if (format === "parquet") return parquetFeed(input, name, allowance, options);
  if (format === "lines" || format === "text") {
    const text = await openInput(input.fromStart(), { ...options, name, format: undefined });
    const opening = openingOf(text, options);
    const reader = await readerFor(format, text, { blankLines: true, ...options, format });
    const closing = Object.assign(reader, { [Symbol.dispose]: () => text[Symbol.dispose]() });
    return new ReaderFeed(name, closing, opening, allowance, options);
  }
  const file = await openRecords(input.fromStart(), {
    ...options,
    name,
    format,
    stopAfter: undefined,
  });
  return new ReaderFeed(name, file, file.opening, allowance, options, file);
}

function isParquet(input: Rereadable, name: string): boolean {
  if (/\.(parquet|pq)$/i.test(name)) return true;
  // The fifth byte tells it from a CSV file whose first column is called PAR1.
  return String.fromCharCode(...input.head().subarray(0, 5)) === "PAR1\x15";
}

class ReaderFeed implements RecordFeed {
  readonly #reader: RecordReader & Disposable;
  readonly #options: FeedOptions;
  #read = 0;
  #first: DataRecord | undefined;
  #hasEnded = false;

  constructor(
    readonly name: string,
    reader: RecordReader & Disposable,
    readonly opening: Uint8Array,
    public allowance: number,
    options: FeedOptions,
    readonly file?: RecordFile,
  ) {
    this.#reader = reader;
    this.#options = options;
  }

  each(visit: Visit, limit = Infinity): void {
    const { file } = this;
    const { progress } = this.#options;
    const refine = file?.csv ? undefined : decodeBlobs;
    for (; limit > 0 && this.allowance > 0; limit--) {
      const record = this.#reader.next();
      if (record === null) return this.#end();
      this.allowance--;
      this.#first ??= record;
      if ((++this.#read & PROGRESS_MASK) === 0 && file) progress?.(file.bytesRead, file.size);
      refine?.(record.values);
      visit(record, this.#reader.line);
    }
  }

  #end(): void {
    const { file } = this;
    const { rejectEmpty, format, path, records, convert, note } = this.#options;
    if (!file || this.#hasEnded) return;
    this.#hasEnded = true;
    if (this.#read === 1 && file.format === "json" && !path && !convert && !records) {
      hintAtPath(this.#first!, note);
    }
    if (this.#read > 0 || !rejectEmpty) return;
    if (file.bytesRead === 0 && file.format !== "ndjson" || file.csv?.columns.length === 0) {
      throw new InputError(`${this.name}: it is empty`);
    }
    if (file.csv && !format && !formatOfName(this.name)) {
      throw new InputError(
        `${this.name}: it is not JSON. If it is a CSV header with no rows, say so with --csv`,
      );
    }
  }

  [Symbol.dispose](): void {
    this.#reader[Symbol.dispose]();
  }
}

function parquetFeed(
  input: Rereadable,
  name: string,
  allowance: number,
  options: FeedOptions,
): RecordFeed {
  const whole = input.seekable();
  const flatten = options.flatten ? flattener() : undefined;
  return {
    name,
    allowance,
    async each(visit: Visit): Promise<void> {
      const { readRowGroups } = await import("./parquet/read.ts");
      const { size } = whole.file.statSync();
      try {
        for await (const group of readRowGroups(whole.file)) {
          for (const record of group.records) {
            if (this.allowance-- <= 0) return;
            visit(flatten?.(record) ?? record);
          }
          options.progress?.(size * group.progress, size);
        }
      } catch (error) {
        throw inFile(name, error);
      }
    },
    [Symbol.dispose]: () => whole[Symbol.dispose](),
  };
}

/** `{"$base64": true, "encoded": "..."}` is how a blob is written in JSON. */
function decodeBlobs(values: Value[]): void {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(value instanceof Map) || value.size !== 2 || value.get("$base64") !== true) continue;
    try {
      values[i] = Uint8Array.fromBase64(value.get("encoded") as string);
    } catch {
      // It is not base64, so it stays the object that it is.
    }
  }
}

function hintAtPath({ keys, values }: DataRecord, note: Note | undefined): void {
  const lists = keys.filter((_, i) => Array.isArray(values[i]) && values[i][0] instanceof Map);
  if (lists.length === 0) return;
  const choices = lists.map((key) => `--path ${shellWord(key)}`).join(" or ");
  note?.(`the outer object is one row; for a row per item of its list, use ${choices}`);
}
