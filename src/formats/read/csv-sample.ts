// The first rows of a CSV file under one dialect.
import { MAX_TITLE_ROWS, type Row } from "./csv-header.ts";
import { areAlike } from "./csv-names.ts";
import { CsvScanner, type Dialect, STRAY_QUOTE, UnclosedQuoteError } from "./csv-scanner.ts";
import { CR, Input, LF, SPACE } from "./input.ts";

const SAMPLE_ROWS = 500;
/** The last two are the separators of Hive and of ASCII. */
export const DELIMITERS = ["\t", ",", ";", "|", "\x01", "\x1f"];

/** An ordinary name: no number, comment, padding or other quote, and no line of prose. */
const PLAIN_NAME = /^[\p{L}_][^]{0,60}$/u;

/** What there is to know of a file that needs no guess. */
export interface PlainStart {
  dialect: Dialect;
  trailingDelimiter: boolean;
  firstRow: string[];
}

/**
 * Recognises the usual file quickly: names with one kind of delimiter between them, above even
 * rows. The answer depends on these bytes alone.
 */
export function plainStart(
  sample: Uint8Array,
  whole: boolean,
  given: Dialect,
  delimiter: string | undefined,
): PlainStart | undefined {
  const input = new Input(sample);
  const line = input.readLine() ?? "";
  const bare = line.replace(/"[^"]*"/g, "");
  const found = delimiter ? [delimiter] : DELIMITERS.filter((each) => bare.includes(each));
  if (found.length !== 1) return;
  input.position = 0;
  const dialect = { ...given, delimiter: found[0] };
  const row = new CsvScanner(input, dialect);
  const top: string[][] = [];
  let trailingDelimiter = false;
  let [rowsOfWords, rowsWithNumbers] = [0, 0];
  try {
    for (let n = 0; n < (trailingDelimiter ? SAMPLE_ROWS : MAX_TITLE_ROWS) && row.next(); n++) {
      if (!row.terminated && !whole) break;
      if (n < 2) top.push(Array.from({ length: row.count }, (_, i) => row.text(i)));
      if (n === 0) trailingDelimiter = top[0].at(-1) === "";
      else if (hasDigitFirst(row)) rowsWithNumbers++;
      else rowsOfWords++;
      const isEven = row.count === top[0].length && !row.emptyFrom(0) &&
        (!trailingDelimiter || row.emptyFrom(row.count - 1));
      if (!isEven || row.oddities & STRAY_QUOTE) return;
    }
  } catch (error) {
    if (!(error instanceof UnclosedQuoteError)) throw error;
    if (top.length < 2) return;
  }
  const [header, firstRow] = top;
  const names = trailingDelimiter ? header.slice(0, -1) : header;
  if (!firstRow || names.length < 2 || !names.every((name) => PLAIN_NAME.test(name))) return;
  // A row of words among rows with numbers may be the true header.
  if (rowsOfWords > 0 && rowsWithNumbers > 0) return;
  const isOdd = (cell: string, i: number): boolean =>
    cell[0] === "'" || cell[0] === " " || areAlike(header[i], cell) ||
    rowsWithNumbers === 0 && /[\t;|]/.test(cell);
  if (!firstRow.some(isOdd)) return { dialect, trailingDelimiter, firstRow };
}

function hasDigitFirst({ bytes, starts, ends, count }: CsvScanner): boolean {
  for (let i = 0; i < count; i++) {
    const first = bytes[starts[i]];
    if (starts[i] < ends[i] && first >= 0x30 && first <= 0x39) return true;
  }
  return false;
}

/** The current row's cells, without the spaces around them. */
export function cellsOf(row: CsvScanner): string[] {
  return Array.from({ length: row.count }, (_, i) => row.text(i).trim());
}

/** @param whole the sample is the whole file, so its last row is complete */
export function scanSample(
  sample: Uint8Array,
  whole: boolean,
  dialect: Dialect,
): { all: Row[]; strayQuotes: boolean } {
  const scanner = new CsvScanner(new Input(sample), dialect);
  const all: Row[] = [];
  const quote = dialect.quote.charCodeAt(0);
  let afterBlank = false;
  let strayQuotes = false;
  try {
    while (all.length < SAMPLE_ROWS && scanner.next()) {
      if (!scanner.terminated && !whole && all.length > 0) break;
      strayQuotes ||= (scanner.oddities & STRAY_QUOTE) !== 0;
      const blank = scanner.emptyFrom(0) || scanner.onlySpace();
      if (!blank) {
        const { start, count: width } = scanner;
        const cells = all.length < MAX_TITLE_ROWS ? cellsOf(scanner) : [];
        let used = width;
        while (scanner.emptyFrom(used - 1)) used--;
        const quoted = cells.map((_, i) => scanner.bytes[scanner.starts[i] - 1] === quote);
        all.push({ start, width, used, cells, quoted, afterBlank, spaces: countSpaces(scanner) });
      }
      afterBlank = blank;
    }
  } catch (error) {
    // The sample may end inside a cell. If the file does too, reading it will say so.
    if (!(error instanceof UnclosedQuoteError)) throw error;
  }
  return { all, strayQuotes };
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
