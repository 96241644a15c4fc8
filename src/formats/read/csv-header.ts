// Tells the title lines of a CSV file from its header. To skip a true header would cost a row of
// data too, so every doubt is settled for the first line.

export const MAX_TITLE_ROWS = 50;
export const NUMBER = /^[-+]?[$€£]?\.?\d[\d.,:/ -]*(T\d[\d:.+-]*Z?|[eE][-+]?\d+|%)?$/;
export const YEAR = /^(1[89]|2[01])\d\d$/;
export const MISSING = /^(n\/?a|nan|null|none|unknown|[-.?]+)$/i;
/** Found in addresses and lists, and seldom in the name of a column. */
const UNLIKE_NAME = /^\d|[,;|\t@]|:\/\//;

export interface Row {
  start: number;
  width: number;
  /** Kept for the first rows only. */
  cells: string[];
  afterBlank: boolean;
  /** How many delimiters have a space after them; -1 if one has unquoted text instead. */
  spaces: number;
  /** The cells up to the last one that holds anything. */
  used: number;
  /** Whether each of `cells` was in quotes. */
  quoted: boolean[];
}

/**
 * The first row, unless title or comment lines clearly stand above a header.
 * @param guessed the delimiter, if the file might as well be one column of text that holds it
 */
export function headerIndex(rows: Row[], guessed?: string): number {
  const width = usualWidth(rows);
  if (width < 2) return 0;
  const index = belowNarrowTitles(rows, width, guessed);
  // A table that is narrower than the next is no title.
  const first = rows.slice(0, index).findIndex((_, i) => beginsTable(rows.slice(i, index)));
  if (first >= 0) return first;
  const below = rows.slice(index + 2, MAX_TITLE_ROWS);
  return below.length > 0 && isWideTitle(rows[index], rows[index + 1], below) ? index + 1 : index;
}

/** Names with rows below them, which is more than a list of `key,value` lines. */
function beginsTable([header, ...after]: Row[]): boolean {
  const end = after.findIndex((row) => row.afterBlank || filled(row) < 2);
  const below = end < 0 ? after : after.slice(0, end);
  if (isComment(header) || filled(header) < Math.max(2, header.used)) return false;
  if (header.cells.some((cell) => NUMBER.test(cell) || cell.endsWith(":"))) return false;
  const isEven = below.every(({ used }) => used <= header.used);
  if (header.used > 2) return isEven && below.length > 0 && below[0].used === header.used;
  return isEven && below.length > 2 && aboveNumbers(header, below).length > 0;
}

/** `Sales report, March 2024` above a header of two names. */
function isWideTitle(title: Row, header: Row, below: Row[]): boolean {
  if (isComment(title) || isShortHeader(title) || filled(header) < header.width) return false;
  if (!looksLikeHeader(header, below)) return false;
  const hasYear = title.cells.some((cell) => /\S (1[89]|2[01])\d\d\b/.test(cell));
  const isSentence = title.spaces > 0 && [header, ...below].every(({ spaces }) => spaces < 0);
  if (!namesNumbers(header, below)) {
    return isSentence && hasYear && !header.cells.some((cell) => UNLIKE_NAME.test(cell));
  }
  const isLong = title.width > header.width ||
    title.cells.some((cell) => cell.split(" ").length > 7);
  return isSentence || isLong && hasYear || standsApart(header, below);
}

/** Whether a row has a word above every column of numbers, and there is one. */
export function namesNumbers(header: Row, below: Row[]): boolean {
  const names = aboveNumbers(header, below);
  return names.length > 0 && !names.some((name) => NUMBER.test(name) || MISSING.test(name));
}

function belowNarrowTitles(rows: Row[], width: number, guessed?: string): number {
  const index = rows.findIndex((row) => !mayBeTitle(row, width));
  if (index < 1 || index >= MAX_TITLE_ROWS) return 0;
  const titles = rows.slice(0, index);
  const header = rows[index];
  const below = rows.slice(index + 1, MAX_TITLE_ROWS);
  const prose = titles.filter((row) => !isClearComment(row, header, width));
  if (titles.every(isComment) && titles.at(-1)!.used > 1 && looksLikeData(header, below)) {
    // No names follow, so the last of these lines has them, as in `# x, y`.
    return index - 1;
  }
  if (prose.length === 0) return index;
  if (header.width < width || !looksLikeHeader(header, below)) return 0;
  if (standsApart(header, below)) return index;
  if (prose.some(isShortHeader)) return 0;
  if (aboveNumbers(header, below).length > 0) return index;
  return areTitlesOfText(prose, header, below, guessed) ? index : 0;
}

/** With no numbers to go by: `name` above `Smith, John` or `War|Drama` is a header. */
function areTitlesOfText(titles: Row[], header: Row, below: Row[], guessed?: string): boolean {
  const { width, cells, spaces } = header;
  if (spaces > 0 || cells.some((cell) => UNLIKE_NAME.test(cell))) return false;
  const isRepeated = (name: string, i: number): boolean =>
    name !== "" && below.some((row) => row.cells[i] === name);
  if (cells.some(isRepeated)) return false;
  const isProse = (row: Row): boolean => filled(row) === 1 && /\s/.test(row.cells[0]);
  if (guessed !== undefined && titles.every((row) => row.width === 1)) {
    const isTable = guessed === ";" && width > 2 && below.every((row) => row.width === width);
    return isTable && titles.every(isProse);
  }
  const isLone = (row: Row): boolean =>
    row.width === 1 && width > 2 && !UNLIKE_NAME.test(row.cells[0]);
  return titles.every((row) => isProse(row) || isLone(row));
}

/** `# of items,name` is a header, unless what follows shows otherwise. */
function isClearComment(row: Row, header: Row, width: number): boolean {
  if (!isComment(row) || isShortHeader(row)) return false;
  return row.used < header.used || row.width > width || row.spaces > 0 && header.spaces < 0;
}

/** `id,name` is the header of rows that are too long, whatever they hold. */
function isShortHeader(row: Row): boolean {
  return row.width > 1 && filled(row) === row.width &&
    !row.cells.some((cell) => /\s/.test(cell) || NUMBER.test(cell));
}

/** A blank line sets a table off, unless one follows every line. */
function standsApart(header: Row, below: Row[]): boolean {
  return header.afterBlank && (below.length === 0 || below.some((row) => !row.afterBlank));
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

export function filled({ cells }: Row): number {
  return cells.filter((cell) => cell !== "").length;
}

function looksLikeHeader(row: Row, below: Row[]): boolean {
  // `Country,2023,2024` is a header, unless years fill those columns.
  const isYearName = (cell: string, i: number): boolean =>
    YEAR.test(cell) && !below.some(({ cells }) => YEAR.test(cells[i] ?? ""));
  const years = row.cells.filter(isYearName).length;
  const hasYears = years > 1 && below.length > 0 || standsApart(row, below);
  const isName = (cell: string): boolean => !NUMBER.test(cell) || hasYears && YEAR.test(cell);
  const overNumbers = aboveNumbers(row, below);
  return filled(row) * 2 > row.width && row.cells.every(isName) &&
    (overNumbers.length === 0 || !overNumbers.every((name) => MISSING.test(name)));
}

/** Whether a row has a number above a column of numbers, and no name above any. */
export function looksLikeData(header: Row, below: Row[]): boolean {
  const names = aboveNumbers(header, below).filter((name) => !MISSING.test(name));
  const isYearOfRow = (cell: string, i: number): boolean =>
    YEAR.test(cell) && below.every(({ cells }) => YEAR.test(cells[i] ?? ""));
  return names.length > 0 && names.every((name) => NUMBER.test(name)) &&
    (names.some((name) => !YEAR.test(name)) || header.cells.some(isYearOfRow));
}

/** The header's cells that have only numbers below them. */
export function aboveNumbers(header: Row, below: Row[]): string[] {
  return header.cells.filter((name, i) => {
    const cells = below.map((row) => row.cells[i]).filter(Boolean);
    return name !== "" && cells.some((cell) => NUMBER.test(cell)) &&
      cells.every((cell) => NUMBER.test(cell) || MISSING.test(cell));
  });
}
