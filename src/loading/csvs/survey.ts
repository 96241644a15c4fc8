// The first reading of a file, which settles its types and dates before anything is written.
import type { SqlValue } from "../../base/value.ts";
import type { CsvScanner } from "../../formats/read/csv-scanner.ts";
import { ShortNumber } from "../../formats/text-numbers.ts";
import { findName } from "../../tables/introspect.ts";
import { type TextColumn, TextTypes } from "../text-types.ts";
import { TEXT } from "../../tables/insert/value-kinds.ts";
import { dateWriter, isoFormatOf, withIsoDates } from "./dates.ts";
import type { CsvFile } from "./files.ts";
import type { CsvsOptions, Extract } from "./options.ts";
import { ShapedRows } from "./rows.ts";

const BOOLEAN = /^(true|false)$/i;
/** How spreadsheets, R and databases write a missing number. */
const PLACEHOLDER = /^(#?n\/?a|nan|null|none)$/i;
/** Fifteen digits are exact in a float. */
const WHOLE = /^\s*-?\d{1,15}([.,]0*)?\s*$/;

/** What a column's cells have in common. */
export type Content = "nothing" | "boolean" | "integer" | "float" | "text";

export interface ColumnSurvey {
  name: string;
  /** Its place in a row of the file. */
  cell: number;
  /** Its name in the file, before that was tidied. */
  typedName: string;
  content: Content;
  /** No cell is empty. */
  isFull: boolean;
  extract?: Extract;
  /** For an extracted column, in the order in which they first appear. */
  labels: Iterable<string>;
  toIso?: (text: string) => string | null;
}

export interface Survey {
  file: CsvFile;
  /** The start of its text. */
  opening: Uint8Array;
  columns: ColumnSurvey[];
  /** The columns that its rows get from the options. */
  added: Map<string, SqlValue>;
  /** No cell lies outside the columns that the header names. */
  isRegular: boolean;
}

/** What has been seen of one column. */
class Tally {
  filled = false;
  isFull = true;
  placeholder: string | undefined = undefined;
  #allBoolean = true;
  #allWhole = true;
  readonly #number = new ShortNumber();

  /** @param typed absent for a column that stays text whatever it holds */
  constructor(
    readonly cell: number,
    readonly types: TextTypes,
    readonly typed: TextColumn | undefined,
    readonly distinct: Set<string> | undefined,
  ) {}

  add(row: CsvScanner): void {
    const { cell, typed, distinct } = this;
    if (cell >= row.count || row.starts[cell] === row.ends[cell]) {
      this.isFull = false;
      return;
    }
    this.filled = true;
    if (distinct) {
      const text = row.text(cell);
      // Joining makes a copy, which does not keep the text around the cell in memory.
      if (!distinct.has(text)) distinct.add(text.split("").join(""));
    }
    if (!typed || typed.kinds & TEXT && !this.#allBoolean) return;
    if (this.#number.scan(row.bytes, row.starts[cell], row.ends[cell])) {
      typed.kinds |= this.types.kindOfShort(this.#number);
      this.#allBoolean = false;
      this.#allWhole &&= Number.isInteger(this.#number.value);
      return;
    }
    const text = row.text(cell);
    this.#allBoolean &&= BOOLEAN.test(text);
    this.#allWhole &&= WHOLE.test(text);
    if (PLACEHOLDER.test(text)) this.placeholder = text;
    else typed.kinds |= this.types.kindOf(text);
  }

  content(detected: string | undefined): Content {
    if (!this.typed || this.placeholder) return "text";
    if (!this.filled) return "nothing";
    if (this.#allBoolean) return "boolean";
    if (detected === "float") return this.#allWhole ? "integer" : "float";
    return detected === "integer" ? "integer" : "text";
  }
}

export async function surveyFile(
  file: CsvFile,
  options: CsvsOptions,
  progress: (share: number) => void,
): Promise<Survey> {
  const note = (message: string): void => options.note?.(`${file.path}: ${message}`);
  using rows = await ShapedRows.open(file, options, note);
  const types = new TextTypes(rows.csv.decimal, note);
  const typed = types.columnsFor(rows.columns);
  const plans = rows.columns.map((name, i) => {
    const extract = options.extracts?.findLast(({ column }) => findName(column, [name]));
    const iso = isoFormatOf(name, options);
    const distinct = extract || iso ? new Set<string>() : undefined;
    const detects = !distinct && !options.justStrings;
    const tally = new Tally(rows.cells[i], types, detects ? typed[i] : undefined, distinct);
    return { name, extract, iso, tally };
  });
  let hasRows = false;
  rows.each((row) => {
    hasRows = true;
    for (const { tally } of plans) tally.add(row);
  }, progress);
  const declared = options.types?.map(([name]) => name) ?? [];
  const isSettled = (column: string): boolean =>
    findName(column, declared) !== undefined ||
    plans.some(({ name, tally }) => name === column && Boolean(tally.placeholder));
  types.report(isSettled, options.decimal);

  const { filenameColumn, fixedColumns = [] } = options;
  const named = filenameColumn ? [[filenameColumn, file.name] as const] : [];
  const added = await withIsoDates([...named, ...fixedColumns], options);
  const detected = types.types();
  const columns: ColumnSurvey[] = [];
  for (const { name, extract, iso, tally } of plans) {
    const { cell, filled, placeholder, distinct = [] } = tally;
    if (name === rows.spareColumn && !filled) continue;
    if (placeholder && tally.typed!.kinds !== 0 && detected.get(name) !== "text") {
      note(`kept "${name}" as text, as it has "${placeholder}" among its numbers`);
    }
    const place = `${file.path}: column "${name}"`;
    const toIso = iso && await dateWriter(distinct, iso, place, options);
    const labels = !extract
      ? []
      : toIso
      ? [...distinct].flatMap((text) => toIso(text) ?? [])
      : distinct;
    const content = hasRows ? tally.content(detected.get(name)) : "text";
    const typedName = name === rows.csv.columns[cell] ? rows.csv.typedNames[cell] ?? name : name;
    columns.push({ name, typedName, cell, content, isFull: tally.isFull, extract, labels, toIso });
  }
  return {
    file,
    opening: rows.reader.opening,
    columns,
    added,
    isRegular: rows.spareColumn === undefined && !rows.hasSkipped,
  };
}

/** The content of a column that several files fill. */
export function commonContent(a: Content, b: Content): Content {
  if (a === b || b === "nothing") return a;
  if (a === "nothing") return b;
  return [a, b].every((content) => content === "integer" || content === "float") ? "float" : "text";
}
