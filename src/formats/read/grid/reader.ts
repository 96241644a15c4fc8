// The rows of a sheet or an HTML table as records.
import type { DataRecord, Value } from "../../../base/value.ts";
import { count, excerpt } from "../../../base/wording.ts";
import { sharedKeys, uniqueNames } from "../names.ts";
import type { ReadOptions, RecordReader } from "../reader.ts";
import { findHeader, type GridRow, isBanner, namesOf, usualWidth } from "./header.ts";

/** The rows from which the layout is found. */
export const SAMPLED_ROWS = 60;
/** A longer run of lone cells is data. */
const MOST_FOOTNOTES = 50;
const FOOTNOTE = /^\s*([*†‡°¹²³]|\[\w\]|(sources?|notes?)\s*:)/i;

export class GridReader implements RecordReader {
  line: number | undefined;
  columns: readonly string[];
  /** The rows above the header that were skipped. */
  readonly titles: number;
  readonly #options: ReadOptions;
  /** Where each of `columns` is in a row. Those that hold nothing have none. */
  readonly #places: number[] = [];
  readonly #rows: Iterator<GridRow>;

  constructor(rows: IteratorObject<GridRow>, options: ReadOptions) {
    const { skipRows, noHeaders, note } = this.#options = options;
    if (skipRows) rows = rows.filter(({ number }) => number > skipRows);
    const sample: GridRow[] = [];
    for (let step; sample.length < SAMPLED_ROWS && !(step = rows.next()).done;) {
      sample.push(step.value);
    }
    const { start, end } = noHeaders
      ? { start: 0, end: 0 }
      : findHeader(sample, skipRows === undefined);
    this.titles = start;
    if (start > 0) {
      note?.(`skipped ${count(start, "title row")} above the header; --skip-rows overrides this`);
    }
    const [header, body] = [sample.slice(start, end), sample.slice(end)];
    const names = namesOf(header);
    const width = Math.max(names.length, ...body.map(({ cells }) => cells.length));
    for (let i = 0; i < width; i++) {
      const isUsed = (row: GridRow): boolean => row.own > 1 && row.cells[i] !== undefined;
      if (names[i] || body.some(isUsed)) this.#places.push(i);
    }
    this.columns = sharedKeys(uniqueNames(this.#places.map((i) => names[i] || this.#unnamed(i))));
    const isHeaderAgain = (row: GridRow): boolean =>
      row.own > 1 && header.some(({ cells }) => cells.every((cell, i) => cell === row.cells[i]));
    const all = [body, rows].values().flatMap((part) => part).filter((row) => !isHeaderAgain(row));
    this.#rows = usualWidth(sample) > 1 ? this.#withoutFootnotes(all, header.at(-1)) : all;
  }

  next(): DataRecord | null {
    const { done, value: row } = this.#rows.next();
    if (done) return null;
    this.line = row.number;
    // A heading across the table is said once.
    const cells = isBanner(row) ? row.cells.slice(0, row.cells.findIndex(isValue) + 1) : row.cells;
    const values: Value[] = this.#places.map((i) => cells[i] ?? null);
    if (values.filter(isValue).length < cells.filter(isValue).length) {
      cells.forEach((cell, i) => {
        if (cell === undefined || this.#places.includes(i)) return;
        this.#places.push(i);
        this.columns = sharedKeys(uniqueNames([...this.columns, this.#unnamed(i)]));
        values.push(cell);
      });
    }
    return { keys: this.columns, values };
  }

  #unnamed(index: number): string {
    return `${this.#options.noHeaders ? "untitled" : "column"}_${index + 1}`;
  }

  /** Lone texts that end the table are footnotes, from the first that is set off or marked. */
  *#withoutFootnotes(rows: Iterable<GridRow>, header: GridRow | undefined): Generator<GridRow> {
    const held: GridRow[] = [];
    let last = header?.number ?? 0;
    for (const row of rows) {
      const [text, other] = row.own === 1 ? new Set(row.cells.filter(isValue)) : [];
      const isLone = typeof text === "string" && other === undefined;
      const isNote = isLone && (held.length > 0 || isBanner(row) || FOOTNOTE.test(text) ||
        row.number > last + 1 && /\s/.test(text));
      last = row.number;
      if (isNote && held.length < MOST_FOOTNOTES) held.push(row);
      else yield* [...held.splice(0), row];
    }
    if (held.length === 0) return;
    const first = excerpt(`${held[0].cells.find(isValue)}`.replace(/\s+/g, " "), 30);
    this.#options.note?.(`left out the notes below the table, from "${first}"`);
  }
}

function isValue(cell: Value | undefined): boolean {
  return cell !== undefined && cell !== null;
}
