// What every reader of records offers.
import type { Note } from "../../base/errors.ts";
import type { DataRecord } from "../../base/value.ts";

/** The name of a format that strata reads. */
export type Format =
  | "json"
  | "ndjson"
  | "csv"
  | "tsv"
  | "yaml"
  | "xml"
  | "html"
  | "xlsx"
  | "lines"
  | "text"
  | CustomFormatName;

/** The name of a format that a plugin has added. */
export type CustomFormatName = string & { readonly custom: true };

/**
 * What holds the records: a list; a list of plain values or of rows; an object keyed by id; one
 * object, which is the only record; or GeoJSON features, ArcGIS features or KML placemarks.
 */
export type RecordsShape = "list" | "values" | "keyed" | "object" | "features";

export type ColumnType = "text" | "integer" | "float" | "blob";

/** How a file is read. Whatever is left out is found from the file itself. */
export interface ReadOptions {
  /** The file's name, whose extension suggests the format. */
  name?: string;
  format?: Format;
  encoding?: string;
  delimiter?: string;
  /** The empty string turns quoting off. */
  quotechar?: string;
  /** Makes the quote or delimiter after it ordinary text. The empty string is none. */
  escapechar?: string;
  /** The decimal point of CSV numbers. With a comma, dots and spaces may separate thousands. */
  decimal?: "." | ",";
  /** Empty CSV cells are null, in text columns too. */
  emptyNull?: boolean;
  /** Read only this many records. */
  stopAfter?: number;
  /** Also consider rare CSV dialects: `:` or a space between cells, and `'` around them. */
  sniff?: boolean;
  /** The input may never end: settle a CSV dialect from the first lines that arrive. */
  live?: boolean;
  /** The first row is data. */
  noHeaders?: boolean;
  /** Is shown a first row that does not stand above numbers as names do; true makes it data. */
  doubtHeader?: (cells: readonly string[]) => boolean;
  /** The same object for all versions of one file: a header that has proved plain is then trusted. */
  series?: object;
  /** Lines above the header. */
  skipRows?: number;
  /** Where the records are: a dotted key, an XML element or a CSS selector. `.` is the top. */
  path?: string;
  records?: RecordsShape;
  /** A workbook's sheet: its name, or its number from 1. */
  sheet?: string;
  /** The file in a ZIP archive; `*` stands for any text. */
  member?: string;
  /** Columns, which may be dotted, whose arrays of name/value pairs become columns. */
  pairs?: readonly string[];
  /** In the format `lines`, a blank line is a record too. */
  blankLines?: boolean;
  /** With no `path`, take an outer object's only array of objects as the records. */
  findPath?: boolean;
  /** Turn `{"a": {"b": 1}}` into `{"a_b": 1}`. */
  flatten?: boolean;
  /** Convert these columns, named in any letter case. A value that does not fit is an error. */
  types?: readonly (readonly [column: string, type: ColumnType])[];
  note?: Note;
}

/** A sheet of a workbook, a table of a page, or a file of an archive. */
export interface Part {
  label: string;
  /** Those that choose it. */
  options: Pick<ReadOptions, "sheet" | "path" | "member">;
  /** A sheet's place, which `sheet` takes too, for workbooks whose sheets change their names. */
  number?: number;
  columns?: readonly string[];
}

/** Gives a file's records one at a time. Bad input throws an InputError. */
export interface RecordReader {
  /** The next record, or null at the end. */
  next(): DataRecord | null;
  /** The line on which the last record began, where the format has lines. */
  readonly line: number | undefined;
  /** The path that `findPath` chose, once reading has begun. */
  readonly foundPath?: string;
  /** The header, where the format has one. */
  readonly columns?: readonly string[];
}

/** Reads a file that is wholly in memory. */
export interface BufferReader extends RecordReader {
  /** Present where a record is a run of bytes that means the same wherever it stands. */
  readonly spans?: Spans;
}

/**
 * Lets `history` pass over a record whose bytes it has seen before, without parsing it. If the
 * bytes at `nextStart()` begin with a whole earlier span, and the layouts are equal, then `next()`
 * would return an equal record and end at the same place.
 */
export interface Spans {
  /** The file as UTF-8; the offsets refer to this. */
  readonly bytes: Uint8Array;
  /** Everything outside a span that its meaning depends on: format, dialect and header. */
  readonly layout: string;
  /** Go to the start of the next record and return its offset, or -1 after the last. */
  nextStart(): number;
  /** After `next()`: where that record's span ends, or -1 if more bytes could have extended it. */
  readonly end: number;
  /**
   * After `nextStart()`, in place of `next()`: pass over the record that ends at `end`, or over
   * several that have only white space and commas between them.
   */
  skipTo(end: number): void;
  /**
   * `nextStart()` stopped at a filler: an object in an array outside the path, which is no record
   * but must be valid. `next()` passes fillers by itself.
   */
  readonly atFiller?: boolean;
  /** At a filler, in place of `skipTo`: check it, pass it and set `end`. */
  passFiller?(): void;
}

/** Every key of ReadOptions, for `optionNames`. The library refuses any other. */
export const READ_OPTIONS = [
  "name format encoding delimiter quotechar escapechar decimal emptyNull stopAfter sniff live",
  "noHeaders doubtHeader skipRows path records pairs blankLines findPath flatten types note",
  "sheet member series",
] as const;
