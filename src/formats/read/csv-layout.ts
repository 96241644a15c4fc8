// Finds a CSV file's dialect and header from a sample. Where the evidence is weak, the plain
// reading wins: the expected delimiter, and the header on the first line.
import { UsageError } from "../../base/errors.ts";
import { headerIndex, looksLikeData, MAX_TITLE_ROWS, NUMBER, type Row } from "./csv-header.ts";
import { CsvScanner, type Dialect, UnclosedQuoteError } from "./csv-scanner.ts";
import { CR, Input, LF, SPACE } from "./input.ts";
import type { ReadOptions } from "./reader.ts";

const SAMPLE_ROWS = 500;
const DELIMITERS = ["\t", ",", ";", "|"];
const RARE_DELIMITERS = [":", " "];

export interface Layout {
  dialect: Dialect;
  /** The bytes of title lines above the header. */
  titleBytes: number;
  /** The most cells in any row of the sample. */
  widest: number;
  /** Every row of the sample ends with a delimiter that has nothing after it. */
  trailingDelimiter: boolean;
  /** The header has a number above a column of numbers, and no name above any. */
  headerLikeData: boolean;
  /** The header is narrower than every row below it, so it may be a title after all. */
  headerLikeTitle: boolean;
}

interface Reading extends Layout {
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
  const read = (dialect: Dialect): Reading => readAs(sample, whole, dialect, expected, options);
  const quote = options.quotechar ?? (options.sniff ? sniffQuote(sample) : '"');
  const choose = (delimiters: string[]): Reading | undefined =>
    delimiters.filter((delimiter) => sample.includes(delimiter.charCodeAt(0)))
      .map((delimiter) => readPadded(read, { delimiter, quote, padded: false }))
      .filter(({ fit }) => fit > 0)
      .sort((a, b) => b.fit - a.fit || rank(b, expected) - rank(a, expected))[0];
  const given = checked({ delimiter: options.delimiter ?? expected, quote, padded: false });
  if (options.delimiter !== undefined) return read(given);
  return choose(DELIMITERS) ?? (options.sniff ? choose(RARE_DELIMITERS) : undefined) ?? read(given);
}

function checked(dialect: Dialect): Dialect {
  const { delimiter, quote } = dialect;
  if (!/^[ -~]?$/.test(quote)) throw new UsageError("--quotechar must be one ASCII character.");
  if (!/^[^\r\n]+$/.test(delimiter) || quote !== "" && delimiter.includes(quote)) {
    throw new UsageError("--delimiter cannot be empty, a line ending or the quote character.");
  }
  return dialect;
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

function sniffQuote(sample: Uint8Array): string {
  const text = new TextDecoder().decode(sample);
  const cells = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const single = cells(/(^|[,;|\t:] ?)'[^'\n]*'(?=$|[,;|\t:])/gm);
  return single > cells(/(^|[,;|\t:] ?)"[^"\n]*"(?=$|[,;|\t:])/gm) ? "'" : '"';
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
  { skipRows, noHeaders, delimiter: given }: ReadOptions,
): Reading {
  const { all, strayQuotes } = scanSample(sample, whole, dialect);
  const { delimiter } = dialect;
  const isGuess = given === undefined && delimiter !== expected && delimiter !== "\t";
  const findsHeader = skipRows === undefined && !noHeaders;
  const rows = all.slice(findsHeader ? headerIndex(all, isGuess ? delimiter : undefined) : 0);
  const width = rows[0]?.width ?? 0;
  let fit = 0;
  // A ragged row is some evidence too; a row without the delimiter is none.
  if (width > 1 && !(isGuess && isOneColumn(rows))) {
    for (const row of rows) {
      fit += row.width === width ? 1 : row.width > 1 ? 0.5 : 0;
    }
  }
  // Title lines count for little against a reading, and one with none wins a tie.
  fit /= rows.length + (all.length - rows.length) / 4 || 1;
  return {
    dialect,
    rows,
    fit: strayQuotes ? fit * 0.75 : fit,
    titleBytes: rows.length < all.length ? rows[0].start : 0,
    widest: Math.max(0, ...rows.map((row) => row.width)),
    headerLikeData: !noHeaders && rows.length > 1 && looksLikeData(rows[0], rows.slice(1)),
    headerLikeTitle: findsHeader && rows.length > 2 &&
      rows.slice(1).every((row) => row.used > width),
    trailingDelimiter: rows.every((row) => row.width === width && row.used < width),
  };
}

/** `Name; or alias` may well head a list of names. */
function isOneColumn([header, ...below]: Row[]): boolean {
  const split = below.filter(({ width }) => width > 1).length;
  return header.spaces > 0 ? split * 2 < below.length : split === 0 && below.length > 0;
}

function scanSample(
  sample: Uint8Array,
  whole: boolean,
  dialect: Dialect,
): { all: Row[]; strayQuotes: boolean } {
  const scanner = new CsvScanner(new Input(sample), dialect);
  const all: Row[] = [];
  let afterBlank = false;
  try {
    while (all.length < SAMPLE_ROWS && scanner.next()) {
      if (!scanner.terminated && !whole && all.length > 0) break;
      const blank = scanner.emptyFrom(0) || scanner.onlySpace();
      if (!blank) {
        const { start, count: width } = scanner;
        const length = all.length < MAX_TITLE_ROWS ? width : 0;
        const cells = Array.from({ length }, (_, i) => scanner.text(i).trim());
        let used = width;
        while (scanner.emptyFrom(used - 1)) used--;
        all.push({ start, width, used, cells, afterBlank, spaces: countSpaces(scanner) });
      }
      afterBlank = blank;
    }
  } catch (error) {
    // The sample may end inside a cell. If the file does too, reading it will say so.
    if (!(error instanceof UnclosedQuoteError)) throw error;
  }
  return { all, strayQuotes: scanner.strayQuotes };
}

function countSpaces({ bytes, ends, count, dialect }: CsvScanner): number {
  const allowed = [LF, CR, undefined, dialect.quote.charCodeAt(0)];
  let spaces = 0;
  for (let cell = 0; cell < count - 1; cell++) {
    const next = bytes[bytes.indexOf(dialect.delimiter.charCodeAt(0), ends[cell]) + 1];
    if (next === SPACE) spaces++;
    else if (!allowed.includes(next)) return -1;
  }
  return spaces;
}
