// Finds a CSV file's dialect and header from a sample. Where the evidence is weak, the plain
// reading wins: the expected delimiter, and the header on the first line.
import { UsageError } from "../../base/errors.ts";
import { headerIndex, MAX_TITLE_ROWS, namesNumbers, NUMBER, type Row } from "./csv-header.ts";
import {
  isSurelyData,
  lacksFirstName,
  mayBeData,
  otherHeader,
  stackedHeader,
} from "./csv-names.ts";
import { DELIMITERS, plainStart, scanSample } from "./csv-sample.ts";
import type { Dialect } from "./csv-scanner.ts";
import type { ReadOptions } from "./reader.ts";

const RARE_DELIMITERS = [":", " "];

export interface Layout {
  dialect: Dialect;
  /** The bytes of title lines above the header. */
  titleBytes: number;
  /** The most cells in any row of the sample. */
  widest: number;
  /** Every row of the sample ends with a delimiter that has nothing after it. */
  trailingDelimiter: boolean;
  /** The cells of the first record. */
  firstRow: readonly string[];
  /** No row holds names. */
  headerless?: boolean;
  /** The header lacks a name for the first column. */
  hasRowNames?: boolean;
  /** The names, if they are not the cells of one row, and where in the sample the header ends. */
  names?: string[];
  headerEnd?: number;
  /** The header has a number above a column of numbers, and no name above any. */
  headerLikeData?: boolean;
  /** The header may be a title after all, above the row that begins at this offset. */
  otherHeader?: number;
  /** The titles have enough rows of several cells to be a table. */
  titlesLikeTable?: boolean;
  /** Cells are in single quotes, but not so regularly that these were taken off. */
  hasSingleQuotes?: boolean;
  /** Another delimiter, which fits as well. */
  rival?: string;
}

interface Reading {
  dialect: Dialect;
  titles: Row[];
  /** The header and the rows below it. */
  rows: Row[];
  /** From 0 to 1: how much of the sample is a table. */
  fit: number;
}

/** @param whole the sample is the whole file, so its last row is complete */
export function findLayout(
  sample: Uint8Array,
  whole: boolean,
  expected: string,
  options: ReadOptions,
): Layout {
  const { delimiter = expected, quotechar: quote = '"', escapechar: escape } = options;
  const given = checked({ delimiter, quote, escape, padded: false });
  const isOrdinary = !options.noHeaders && !options.sniff && !options.doubtHeader;
  const plain = isOrdinary ? plainStart(sample, whole, given, options.delimiter) : undefined;
  if (plain) return { ...plain, titleBytes: 0, widest: plain.firstRow.length };
  given.quote = options.quotechar ?? sniffQuote(sample, options.sniff);
  const read = (dialect: Dialect): Reading => readAs(sample, whole, dialect, expected, options);
  const ranked = (delimiters: string[]): Reading[] =>
    delimiters.filter((delimiter) => sample.includes(delimiter.charCodeAt(0)))
      .map((delimiter) => readPadded(read, { ...given, delimiter }))
      .filter(({ fit }) => fit > 0)
      .sort((a, b) => b.fit - a.fit || rank(b, expected) - rank(a, expected));
  if (options.delimiter !== undefined) return layoutOf(read(given), options);
  const [best, next] = ranked(DELIMITERS);
  const chosen = best ?? (options.sniff ? ranked(RARE_DELIMITERS)[0] : undefined) ?? read(given);
  const rival = next && next.fit === best.fit ? next.dialect.delimiter : undefined;
  return { ...layoutOf(chosen, options), rival };
}

function layoutOf({ dialect, titles, rows }: Reading, options: ReadOptions): Layout {
  const [first, ...below] = rows.slice(0, MAX_TITLE_ROWS - titles.length);
  const layout = {
    dialect,
    titleBytes: titles.length > 0 ? first.start : 0,
    widest: Math.max(0, ...rows.map((row) => row.width)),
    trailingDelimiter: rows.every((row) => row.width === first.width && row.used < first.width),
    firstRow: below[0]?.cells ?? [],
    titlesLikeTable: titles.filter(({ used, cells }) => used > 1 && cells[0][0] !== "#").length > 2,
    hasSingleQuotes: options.quotechar === undefined && dialect.quote !== "'" &&
      rows.flatMap(({ cells }) => cells).filter((cell) => /^'.*'$/.test(cell)).length > 1,
  };
  if (first === undefined) return layout;
  const guesses = options.skipRows === undefined;
  const headerless = options.noHeaders || guesses && isSurelyData(first, below) ||
    !namesNumbers(first, below) && options.doubtHeader?.(first.cells);
  if (headerless) return { ...layout, headerless, firstRow: first.cells };
  if (guesses && lacksFirstName(first, below)) {
    return { ...layout, names: ["", ...first.cells], headerEnd: below[0].start, hasRowNames: true };
  }
  const stacked = guesses ? stackedHeader(titles.at(-1), first, below) : undefined;
  if (stacked) {
    const { names, top, next } = stacked;
    const titleBytes = top === (titles[0] ?? first) ? 0 : top.start;
    return { ...layout, titleBytes, names, headerEnd: next.start, firstRow: next.cells };
  }
  return {
    ...layout,
    headerLikeData: guesses && mayBeData(first, below),
    otherHeader: guesses ? otherHeader(first, below)?.start : undefined,
  };
}

function checked(dialect: Dialect): Dialect {
  const { delimiter, quote, escape = "" } = dialect;
  if (!/^[ -~]?$/.test(quote)) throw new UsageError("--quotechar must be one ASCII character.");
  if (!/^[^\r\n]+$/.test(delimiter) || quote !== "" && delimiter.includes(quote)) {
    throw new UsageError("--delimiter cannot be empty, a line ending or the quote character.");
  }
  if (!/^[!-~]?$/.test(escape) || escape !== "" && delimiter.includes(escape)) {
    throw new UsageError("--escapechar must be one ASCII character, and not the delimiter.");
  }
  // A quote that escapes quotes is the usual doubling.
  return escape === quote ? { ...dialect, escape: "" } : dialect;
}

/** Breaks a tie. Tabs are rare in text, and commas are common in the numbers of a `;` file. */
function rank({ dialect: { delimiter, padded }, rows }: Reading, expected: string): number {
  if (delimiter === "\t") {
    // Some exports put a tab beside each comma, to stop spreadsheets from changing the cells.
    return rows[0].cells.some((cell) => /^,|,$/.test(cell)) ? 0 : Infinity;
  }
  const commas = rows.slice(1).flatMap(({ cells }) => cells.filter((cell) => cell.includes(",")));
  if (delimiter === ";" && commas.length > 0 && commas.every((cell) => NUMBER.test(cell))) {
    return Number.MAX_VALUE;
  }
  return rows[0].width + (delimiter === expected ? 0.5 : 0) - (padded ? 0.75 : 0);
}

/** @param eager a majority will do; otherwise every cell that begins with `'` must end so */
function sniffQuote(sample: Uint8Array, eager = false): string {
  if (!sample.includes(0x27)) return '"';
  const text = new TextDecoder().decode(sample);
  const cells = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  if (eager) {
    const single = cells(/(^|[,;|\t:] ?)'[^'\n]*'(?=$|[,;|\t:])/gm);
    return single > cells(/(^|[,;|\t:] ?)"[^"\n]*"(?=$|[,;|\t:])/gm) ? "'" : '"';
  }
  const quoted = /(^|[,;|\t] ?)'([^'\r\n]|'')*'(?=$|[,;|\t])/gm;
  const lines = text.split(/[\r\n]+/).slice(0, MAX_TITLE_ROWS).filter(Boolean);
  const bare = lines.map((line) => line.replace(quoted, "$1"));
  const changed = bare.filter((line, i) => line !== lines[i]).length;
  const isStyle = changed >= Math.max(2, lines.length - 1) ||
    lines.length > 1 && bare[0] !== lines[0] && !/\w/.test(bare[0]);
  return isStyle && !bare.some((line) => /(^|[,;|\t] ?)['"]/.test(line)) ? "'" : '"';
}

function readPadded(read: (dialect: Dialect) => Reading, dialect: Dialect): Reading {
  const plain = read(dialect);
  if (dialect.delimiter === " " || plain.rows.length < 2 || plain.rows[0].spaces <= 0) return plain;
  const padded = read({ ...dialect, padded: true });
  return padded.rows.every(({ spaces }) => spaces >= 0) ? padded : plain;
}

function readAs(
  sample: Uint8Array,
  whole: boolean,
  dialect: Dialect,
  expected: string,
  { skipRows, noHeaders, format, delimiter: given }: ReadOptions,
): Reading {
  const { all, strayQuotes } = scanSample(sample, whole, dialect);
  const { delimiter } = dialect;
  const isGuess = given === undefined && delimiter !== expected && delimiter !== "\t";
  const findsHeader = skipRows === undefined && !noHeaders;
  const rows = all.slice(findsHeader ? headerIndex(all, isGuess ? delimiter : undefined) : 0);
  const titles = all.slice(0, all.length - rows.length);
  const width = rows[0]?.width ?? 0;
  const isOverruled = format !== undefined && given === undefined && delimiter !== expected &&
    mayHeadColumn(titles, rows[0]);
  let fit = 0;
  // A ragged row is some evidence too; a row without the delimiter is none.
  if (width > 1 && !isOverruled && !(isGuess && isOneColumn(rows))) {
    for (const row of rows) {
      fit += row.width === width ? 1 : row.width > 1 ? 0.5 : 0;
    }
  }
  // Title lines count for little against a reading, and one with none wins a tie.
  fit /= rows.length + titles.length / 4 || 1;
  return { dialect, titles, rows, fit: strayQuotes ? fit * 0.75 : fit };
}

/** With the format given, `sizes` above `S;M` is not dropped for the sake of another delimiter. */
function mayHeadColumn([title, ...more]: Row[], header: Row): boolean {
  if (title === undefined || more.length > 0 || title.width > 1 || header.afterBlank) return false;
  const words = title.cells[0].split(" ").length;
  return !/^(#|\/\/)|\d{4}/.test(title.cells[0]) && words <= (header.width > 2 ? 1 : 3);
}

/** `Name; or alias` may well head a list of names. */
function isOneColumn([header, ...below]: Row[]): boolean {
  const split = below.filter(({ width }) => width > 1).length;
  return header.spaces > 0 ? split * 2 < below.length : split === 0 && below.length > 0;
}
