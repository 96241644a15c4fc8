// An Excel workbook: the rows of one of its sheets.
import { InputError } from "../../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../../base/limits.ts";
import { didYouMean } from "../../../base/wording.ts";
import type { Input } from "../input.ts";
import { isWorkbook, Zip } from "../packed/zip.ts";
import { MissingPathError } from "../path.ts";
import type { BufferReader, Part, ReadOptions } from "../reader.ts";
import { GridReader, SAMPLED_ROWS } from "./reader.ts";
import { openWorkbook, partOf, type SheetEntry, type Workbook } from "./xlsx-parts.ts";
import { sheetRows } from "./xlsx-sheet.ts";

type OpenSheet = (options: ReadOptions) => GridReader;

export async function readXlsx(input: Input, options: ReadOptions): Promise<BufferReader> {
  const { book, load } = await open(input);
  if (options.sheet !== undefined) return (await load(named(book, options.sheet)))(options);
  const visible = book.sheets.filter(({ isHidden }) => !isHidden);
  const sheets = visible.length > 0 ? visible : book.sheets;
  if (sheets.length === 0) throw new InputError("the workbook has no sheets");
  if (sheets.length === 1) return (await load(sheets[0]))(options);
  let best: { sheet: SheetEntry; reader: OpenSheet; grade: Grade } | undefined;
  for (const sheet of sheets) {
    const reader = await load(sheet);
    const grade = gradeOf(reader({}));
    if (best === undefined || grade > best.grade) best = { sheet, reader, grade };
    if (grade === Grade.Table) break;
  }
  options.note?.(`took the sheet "${best!.sheet.name}"; --sheet chooses another`);
  return best!.reader(options);
}

/** The sheets that hold anything, with tables before notes. */
export async function sheetsOf(input: Input): Promise<Part[]> {
  const { book, load } = await open(input);
  const parts: [Grade, Part][] = [];
  for (const [i, sheet] of book.sheets.entries()) {
    const grid = (await load(sheet))({});
    const { columns } = grid;
    const grade = sheet.isHidden ? Grade.Empty : gradeOf(grid);
    const part = { label: sheet.name, options: { sheet: sheet.name }, number: i + 1, columns };
    if (columns.length > 0) parts.push([grade, part]);
  }
  return parts.sort(([a], [b]) => b - a).map(([, part]) => part);
}

async function open(
  input: Input,
): Promise<{ book: Workbook; load: (sheet: SheetEntry) => Promise<OpenSheet> }> {
  const bytes = input.readAll(MAX_RECORD_BYTES, "a workbook");
  const zip = await Zip.open(bytes);
  if (!isWorkbook(zip)) throw new InputError("not xlsx: the archive holds no workbook");
  const book = await openWorkbook(zip);
  return {
    book,
    async load({ path }): Promise<OpenSheet> {
      const xml = await partOf(zip, path);
      return (options) => new GridReader(sheetRows(xml, book), options);
    },
  };
}

/** By its name, in any letter case; else by its place, from 1. */
function named({ sheets }: Workbook, wanted: string): SheetEntry {
  const fold = (name: string): string => name.trim().toLowerCase();
  const sheet = sheets.find(({ name }) => fold(name) === fold(wanted)) ?? sheets[+wanted - 1];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  const hint = didYouMean(wanted, names) || ` It has: ${names.join(", ")}.`;
  throw new MissingPathError(`there is no sheet "${wanted}".${hint}`);
}

enum Grade {
  Empty,
  Notes,
  Table,
}

/** A cover has mostly lone cells, and a table of contents has a title above pairs of texts. */
function gradeOf(grid: GridReader): Grade {
  const rows: unknown[][] = [];
  for (let record; rows.length < SAMPLED_ROWS && (record = grid.next());) {
    rows.push(record.values.filter((value) => value !== null));
  }
  if (grid.columns.length === 0) return Grade.Empty;
  const full = rows.filter(({ length }) => length > 1);
  const hasNumbers = full.filter((row) => row.some((cell) => /^[-\d]/.test(`${cell}`))).length * 2 >
    full.length;
  // A header alone is a table with nothing in it today.
  const isTable = rows.length === 0
    ? grid.titles === 0 && grid.columns.length > 2
    : full.length * 2 > rows.length && (grid.titles === 0 || hasNumbers || grid.columns.length > 3);
  return isTable ? Grade.Table : Grade.Notes;
}
