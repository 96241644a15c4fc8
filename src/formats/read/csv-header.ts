// Tells the title lines of a CSV file from its header. To skip a true header would cost a row of
// data too, so every doubt is settled for the first line.

export const MAX_TITLE_ROWS = 50;
export const NUMBER = /^[-+]?[$€£]?\d[\d.,:/ -]*%?$/;
const YEAR = /^(1[89]|2[01])\d\d$/;
const MISSING = /^(n\/?a|nan|null|none|unknown|[-.?]+)$/i;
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
}

/**
 * The first row, unless title or comment lines clearly stand above a header.
 * @param guessed the delimiter, if the file might as well be one column of text that holds it
 */
export function headerIndex(rows: Row[], guessed?: string): number {
  const width = usualWidth(rows);
  if (width < 2) return 0;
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

function filled({ cells }: Row): number {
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
