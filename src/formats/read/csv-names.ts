// Headers that are not one row of names at the top: none at all, a later row, and several rows.
import {
  aboveNumbers,
  filled,
  looksLikeData,
  MISSING,
  namesNumbers,
  NUMBER,
  type Row,
} from "./csv-header.ts";

const MOST_HEADER_ROWS = 4;
const NAMES_KEY = /(id|name|key|code|date|title)\b/i;
const VALUE_KINDS = [/^\S+@\S+\.\w+$/, /^https?:\/\//, /^(true|false)$/i, /^[A-Z]{1,4}-?\d{3,}$/];

/** Whether a first row is so like the rest that it cannot be names, not even `0,1,2`. */
export function isSurelyData(first: Row, below: Row[]): boolean {
  if (!looksLikeData(first, below)) return false;
  const { cells } = first;
  const column = (i: number): string[] => below.map((row) => row.cells[i] ?? "");
  const numbers = cells.filter((cell) => NUMBER.test(cell));
  const fitsColumn = (cell: string, i: number): boolean => {
    if (cell === "") return column(i).includes("");
    if (!NUMBER.test(cell)) return true;
    return column(i).some((other) => NUMBER.test(other) && shapeOf(other) === shapeOf(cell));
  };
  if (!cells.every(fitsColumn) || isScale(cells, numbers)) return false;
  if (numbers.length > 1 || NUMBER.test(cells[0]) || !/^\d+$/.test(numbers[0])) return true;
  // `name,1` may be either.
  return cells.some((cell, i) => cell !== "" && !NUMBER.test(cell) && column(i).includes(cell));
}

/** Whether a first row may be data: it has numbers, addresses or codes like those below it. */
export function mayBeData(first: Row, below: Row[]): boolean {
  if (below.length === 0) {
    return first.cells.length > 1 && first.cells.every((cell) => NUMBER.test(cell));
  }
  if (aboveNumbers(first, below).length > 0) return looksLikeData(first, below);
  return first.cells.some((cell, i) => below.every(({ cells }) => areAlike(cell, cells[i] ?? "")));
}

/** Whether two cells are values of one kind, which a name would not be. */
export function areAlike(a: string, b: string): boolean {
  const kind = VALUE_KINDS.find((pattern) => pattern.test(a));
  return kind !== undefined && kind.test(b);
}

/** Tells dates, times and plain numbers apart. */
function shapeOf(number: string): string {
  return number.replace(/[eE][-+]?\d+$|^[-+]/g, "").replace(/[\d., ]/g, "");
}

/** Numbers that rise or fall from some column to the last, as sizes, ages or days do in a header. */
function isScale(cells: string[], numbers: string[]): boolean {
  const tail = cells.filter((cell) => cell !== "" && !MISSING.test(cell)).slice(-numbers.length);
  if (numbers.length < 2 || tail.some((cell, i) => cell !== numbers[i])) return false;
  if (new Set(numbers.map(shapeOf)).size > 1) return false;
  const isLabelled = !NUMBER.test(cells[0]);
  if (shapeOf(numbers[0]) !== "") return new Set(numbers).size === numbers.length;
  if (!numbers.every((cell) => /^\d+$/.test(cell)) && !(isLabelled && numbers.length > 2)) {
    return false;
  }
  const steps = numbers.slice(1).map((cell, i) => Math.sign(Number(cell) - Number(numbers[i])));
  return steps.every((step) => step === 1) || isLabelled && steps.every((step) => step === -1);
}

/** A row that may be the header in place of the first, though that is too unsure to act on. */
export function otherHeader(first: Row, below: Row[]): Row | undefined {
  const isProse = first.spaces > 0 && first.cells[0][0] !== "#" &&
    below.every(({ spaces }) => spaces < 0);
  const isNarrow = below.every(({ used }) => used > first.width);
  if (below.length > 1 && (isNarrow || isProse && !hasNumber(below[0]))) return below[0];
  // A spreadsheet pads its title to the table's width.
  const isLoneTitle = first.used === 1 && first.width > 2 && below[0]?.afterBlank;
  if (isLoneTitle && below.some(({ used }) => used > 1)) return below[0];
  const hasDigits = first.cells.some((cell) => /\d{4}/.test(cell));
  const named = below.find((row, i) => {
    const rest = below.slice(i + 1);
    if (row.afterBlank && i > 0 || hasNumber(row) || rest.length < (hasDigits ? 1 : 2)) {
      return false;
    }
    // One word among the numbers of one column is just a value.
    return namesNumbers(row, rest) &&
      (!below.slice(0, i).some(hasNumber) || aboveNumbers(row, rest).length > 1);
  });
  if (named || first.width !== 2 || below.some(hasNumber)) return named;
  // `key,value` lines, and then a table of text.
  const apart = below.slice(1).filter((row) => row.afterBlank);
  return apart.length === 1 && apart[0] !== below.at(-1) ? apart[0] : undefined;
}

function hasNumber({ cells }: Row): boolean {
  return cells.some((cell) => NUMBER.test(cell));
}

/** R's `write.table` quotes its names, and gives none to the row names in the first column. */
export function lacksFirstName(header: Row, below: Row[]): boolean {
  const isLonger = ({ width, used, quoted }: Row): boolean =>
    width === header.width + 1 && used === width && quoted[0];
  if (below.length < 2 || !header.quoted.every(Boolean) || !below.every(isLonger)) return false;
  if (new Set(below.map(({ cells }) => cells[0])).size < below.length) return false;
  // Where everything is quoted, the last name may as well be the missing one, if the first fits.
  return !NAMES_KEY.test(header.cells[0]) || below.some(({ quoted }) => !quoted.every(Boolean));
}

/** A header of several rows. */
export interface StackedHeader {
  names: string[];
  top: Row;
  /** The first record. */
  next: Row;
}

/** Joins `Travel,,` above `Air,Rail,Taxi`, as a spreadsheet saves merged cells. */
export function stackedHeader(
  above: Row | undefined,
  header: Row,
  below: Row[],
): StackedHeader | undefined {
  let [top, names, rows] = [header, header.cells, 0];
  if (above && !header.afterBlank && filled(above) > 1 && hasRepeats(names)) {
    const joined = join(above.cells, names);
    if (above.width === header.width && !hasRepeats(joined)) [top, names] = [above, joined];
  }
  for (; rows < Math.min(MOST_HEADER_ROWS, below.length - 1); rows++) {
    if (!splitsSpans(names, below[rows])) break;
    names = join(names, below[rows].cells);
  }
  return names !== header.cells && below[rows] ? { names, top, next: below[rows] } : undefined;
}

function hasRepeats(cells: string[]): boolean {
  const names = cells.filter(Boolean);
  return new Set(names).size < names.length;
}

/** Whether a row has words under each name that spans blank cells, and under no other. */
function splitsSpans(names: string[], { cells, used }: Row): boolean {
  if (cells[0] !== "" || names[0] === "") return false;
  if (cells.some((cell) => NUMBER.test(cell) || MISSING.test(cell))) return false;
  const inSpan = (i: number): boolean => names[i] === "" || i + 1 < used && names[i + 1] === "";
  return used <= names.length &&
    cells.slice(0, used).every((cell, i) => inSpan(i) === (cell !== ""));
}

function join(upper: string[], lower: string[]): string[] {
  let span = "";
  return upper.map((name, i) => {
    span = name || span;
    return lower[i] ? `${span} ${lower[i]}`.trim() : name;
  });
}
