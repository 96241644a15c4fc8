// Finds a CSV file's dialect and header from a sample. Where the evidence is weak, the plain
// reading wins: the expected delimiter, and the header on the first line.
import { UsageError } from "../../base/errors.ts";
import { CsvScanner, type Dialect, UnclosedQuoteError } from "./csv-scanner.ts";
import { CR, Input, LF, SPACE } from "./input.ts";
import type { ReadOptions } from "./reader.ts";

const SAMPLE_ROWS = 500;
const MAX_TITLE_ROWS = 50;
const DELIMITERS = ["\t", ",", ";", "|"];
const RARE_DELIMITERS = [":", " "];
const NUMBER = /^[-+]?[$€£]?\d[\d.,:/ -]*%?$/;
const YEAR = /^(1[89]|2[01])\d\d$/;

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
}

interface Row {
  start: number;
  width: number;
  /** Kept for the first rows only. */
  cells: string[];
  afterBlank: boolean;
  /** How many delimiters have a space after them; -1 if one has unquoted text instead. */
  spaces: number;
  /** The cells up to the last one that holds anything. */
  used: number;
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
  const read = (dialect: Dialect): Reading => readAs(sample, whole, dialect, options);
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
  if (delimiter === "\t") return Infinity;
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
  { skipRows, noHeaders }: ReadOptions,
): Reading {
  const { all, strayQuotes } = scanSample(sample, whole, dialect);
  const rows = all.slice(skipRows === undefined && !noHeaders ? headerIndex(all) : 0);
  const width = rows[0]?.width ?? 0;
  let fit = 0;
  // A ragged row is some evidence too; a row without the delimiter is none.
  if (width > 1) {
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
    trailingDelimiter: rows.every((row) => row.width === width && row.used < width),
  };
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

/** The first row, unless title or comment lines clearly stand above a header. */
function headerIndex(rows: Row[]): number {
  const width = usualWidth(rows);
  if (width < 2) return 0;
  const index = rows.findIndex((row) => !mayBeTitle(row, width));
  if (index < 1 || index >= MAX_TITLE_ROWS) return 0;
  const titles = rows.slice(0, index);
  const header = rows[index];
  // `# of items,name` is a header, unless what follows shows otherwise.
  const isClearComment = (row: Row): boolean =>
    isComment(row) &&
    (row.used < width || row.width > width || row.spaces > 0 && header.spaces < 0);
  if (titles.every(isClearComment)) return index;
  if (header.width < width || !looksLikeHeader(header)) return 0;
  const below = rows.slice(index + 1, MAX_TITLE_ROWS);
  if (header.afterBlank) return index;
  // `id,name` is the header of rows that are too long, whatever they hold.
  const isShortHeader = (row: Row): boolean =>
    row.width > 1 && filled(row) === row.width && !row.cells.some((cell) => /\s/.test(cell));
  if (titles.some(isShortHeader)) return 0;
  if (aboveNumbers(header, below).length > 0) return index;
  // With text alone to go by: `name` above `Smith, John` is a header, not a title.
  if (header.spaces > 0 && width === 2) return 0;
  const isProse = (row: Row): boolean =>
    isClearComment(row) || filled(row) === 1 && /\s/.test(row.cells[0]);
  const isLone = (row: Row): boolean =>
    row.width === 1 && width > 2 && !/[,;|\t]/.test(row.cells[0]);
  return titles.every((row) => isProse(row) || isLone(row)) ? index : 0;
}

/** The most common width of the rows that hold several cells; the larger of a tie. */
function usualWidth(rows: Row[]): number {
  const counts = new Map<number, number>();
  for (const row of rows) {
    if (row.width > 1 && !isComment(row)) counts.set(row.width, (counts.get(row.width) ?? 0) + 1);
  }
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  // A few stray delimiters in a file of one column do not make a table.
  const first = rows.findIndex((row) => row.width === width && !isComment(row));
  return count * 2 > rows.length - first ? width : 1;
}

function mayBeTitle(row: Row, width: number): boolean {
  // `#id,name` and `#,name` are headers; `# Made by hand, in 2024` is a comment.
  const isSentence = row.spaces > 0 || /^\S+ \S+ /.test(row.cells[0]);
  if (isComment(row) && (row.width !== width || isSentence)) return true;
  if (row.cells.length === 0 || row.cells[0] === "" && width === 2) return false;
  return filled(row) <= Math.max(row.width < width ? 2 : 1, width / 2);
}

function isComment({ cells }: Row): boolean {
  return /^(#|\/\/)/.test(cells[0] ?? "");
}

function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== "").length;
}

function looksLikeHeader(row: Row): boolean {
  const isName = (cell: string): boolean => !NUMBER.test(cell) || row.afterBlank && YEAR.test(cell);
  return filled(row) * 2 > row.width && row.cells.every(isName);
}

function looksLikeData(header: Row, below: Row[]): boolean {
  const names = aboveNumbers(header, below);
  return names.every((name) => NUMBER.test(name)) && names.some((name) => !YEAR.test(name));
}

/** The header's cells that have only numbers below them. */
function aboveNumbers(header: Row, below: Row[]): string[] {
  return header.cells.filter((name, i) => {
    const cells = below.map((row) => row.cells[i]).filter(Boolean);
    return name !== "" && cells.length > 0 && cells.every((cell) => NUMBER.test(cell));
  });
}
