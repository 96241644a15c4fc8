// The first reading of a file, which settles its types and dates before anything is written.
import { placed } from "../../base/placed.ts";
import { isoDate, isoDateTime } from "../../formats/date-parts.ts";
import { settleDateColumn } from "../../formats/dates.ts";
import { findName } from "../introspect.ts";
import { TextTypes } from "../text-types.ts";
import type { CsvFile } from "./files.ts";
import type { CsvsOptions, Extract } from "./options.ts";
import { ShapedRows } from "./rows.ts";

const BOOLEAN = /^(true|false)$/i;
/** Fifteen digits are exact in a float. */
const WHOLE = /^\s*-?\d{1,15}([.,]0*)?\s*$/;

/** What a column's cells have in common. */
export type Content = "nothing" | "boolean" | "integer" | "float" | "text";

export interface ColumnSurvey {
  name: string;
  /** Its place among the cells of ShapedRows. */
  cell: number;
  content: Content;
  extract?: Extract;
  /** For an extracted column, in the order in which they first appear. */
  labels: Iterable<string>;
  toIso?: (text: string) => string | null;
}

export interface Survey {
  file: CsvFile;
  columns: ColumnSurvey[];
}

class Tally {
  filled = false;
  allBoolean = true;
  allWhole = true;

  constructor(readonly distinct?: Set<string>) {}

  add(cell: string): void {
    this.filled = true;
    this.allBoolean &&= BOOLEAN.test(cell);
    this.allWhole &&= WHOLE.test(cell);
    // Joining makes a copy, which does not keep the text around the cell in memory.
    if (this.distinct?.has(cell) === false) this.distinct.add(cell.split("").join(""));
  }
}

export async function surveyFile(
  file: CsvFile,
  options: CsvsOptions,
  progress: (share: number) => void,
): Promise<Survey> {
  const note = (message: string): void => options.note?.(`${file.path}: ${message}`);
  using rows = await ShapedRows.open(file, options, note);
  const keys = rows.columns;
  const plans = keys.map((name) => {
    const extract = options.extracts?.findLast(({ column }) => findName(column, [name]));
    const iso = findName(name, options.dates ?? [])
      ? isoDate
      : findName(name, options.datetimes ?? []) && isoDateTime;
    const isText = Boolean(extract || iso || options.justStrings);
    return { name, extract, iso, isText, tally: new Tally(extract || iso ? new Set() : undefined) };
  });
  const types = new TextTypes(rows.csv.delimiter, note);
  rows.each((values) => {
    if (!options.justStrings) types.observe({ keys, values });
    for (let i = 0; i < values.length; i++) if (values[i] !== null) plans[i].tally.add(values[i]!);
  }, progress);
  types.report((name) => plans[keys.indexOf(name)].isText);

  const detected = types.types();
  const columns: ColumnSurvey[] = [];
  for (const [cell, { name, extract, iso, isText, tally }] of plans.entries()) {
    if (name === rows.spareColumn && !tally.filled) continue;
    const distinct = tally.distinct ?? [];
    const toIso = iso
      ? await dateWriter(distinct, iso, `${file.path}: column "${name}"`, options)
      : undefined;
    const labels = extract && toIso
      ? Array.from(distinct).flatMap((text) => toIso(text) ?? [])
      : distinct;
    const content = isText ? "text" : contentOf(tally, detected.get(name));
    columns.push({ name, cell, content, extract, labels: extract ? labels : [], toIso });
  }
  return { file, columns };
}

function contentOf({ filled, allBoolean, allWhole }: Tally, detected: string | undefined): Content {
  if (detected === undefined) return "text";
  if (!filled) return "nothing";
  if (allBoolean) return "boolean";
  if (detected === "float") return allWhole ? "integer" : "float";
  return detected === "integer" ? "integer" : "text";
}

async function dateWriter(
  values: Iterable<string>,
  iso: typeof isoDate,
  place: string,
  { dateFormats: formats }: CsvsOptions,
): Promise<(text: string) => string | null> {
  try {
    const advice = "Give the format with -df, such as -df %d/%m/%Y.";
    const read = await settleDateColumn(values, { formats, advice });
    return (text) => text.trim() === "" ? null : iso(read(text));
  } catch (error) {
    throw placed(error, place);
  }
}

/** The content of a column that several files fill. */
export function commonContent(a: Content, b: Content): Content {
  if (a === b || b === "nothing") return a;
  if (a === "nothing") return b;
  return [a, b].every((content) => content === "integer" || content === "float") ? "float" : "text";
}
