// The cells of one sheet.
import { Buffer } from "node:buffer";
import { InputError } from "../../../base/errors.ts";
import { integer, type Value } from "../../../base/value.ts";
import type { GridRow } from "./header.ts";
import { RowBuilder } from "./rows.ts";
import { type Attributes, CellText, type Clock, scan, type Workbook } from "./xlsx-parts.ts";

const DAY = 86_400_000;
/** The last day of the year 9999. */
const LAST_SERIAL = 2_958_466;

export function* sheetRows(bytes: Uint8Array, book: Workbook): Generator<GridRow> {
  const merges = mergesOf(bytes);
  const builder = new RowBuilder();
  const text = new CellText();
  const ready: GridRow[] = [];
  let [number, column] = [0, 0];
  let cell: Attributes = {};
  const steps = scan(bytes, {
    open(name, attributes): void {
      if (name === "c") column = (cell = attributes).r ? columnOf(attributes.r!) : column + 1;
      else if (name === "row") {
        builder.begin(number = Number(attributes.r) || number + 1);
        column = -1;
      } else text.pass(name, true);
    },
    text: text.add,
    close(name): void {
      if (name === "c") {
        const value = valueOf(text.take(), cell, book);
        const size = merges.size > 0 && merges.get(`${number} ${column}`) || [];
        if (value !== undefined) builder.put(column, value, ...size);
      } else if (name === "row") {
        const row = builder.finish();
        if (row) ready.push(row);
      } else text.pass(name, false);
    },
  });
  for (const _ of steps) yield* ready.splice(0);
}

/** The size of each merged cell. They are listed after all rows, but are needed before. */
function mergesOf(bytes: Uint8Array): Map<string, [width?: number, height?: number]> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const tail = buffer.toString("latin1", Math.max(buffer.lastIndexOf("sheetData"), 0));
  const ranges = tail.matchAll(/mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)/g);
  return new Map(ranges.map(([, left, top, right, bottom]) => [
    `${top} ${columnOf(left)}`,
    [columnOf(right) - columnOf(left) + 1, +bottom - +top + 1],
  ]));
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) {
    column = column * 26 + (reference.charCodeAt(i) & 31);
  }
  return column - 1;
}

function valueOf(
  text: string,
  { t = "n", s = "0" }: Attributes,
  book: Workbook,
): Value | undefined {
  if (t === "s" && text !== "") {
    text = book.strings[+text];
    if (text === undefined) {
      throw new InputError("the workbook is damaged: a cell's text is missing");
    }
  }
  if (text.trim() === "") return undefined;
  if (t === "b") return text === "1" || text === "true";
  if (t === "d") return text.replace(/T00:00:00(\.0+)?Z?$/, "");
  const number = Number(text);
  if (t !== "n" || !Number.isFinite(number)) return text;
  const clock = book.clocks[+s];
  if (clock && number >= 0 && number < LAST_SERIAL) return isoText(number, clock, book);
  return Number.isSafeInteger(number) || !/^-?\d+$/.test(text) ? number : integer(BigInt(text));
}

function isoText(serial: number, clock: Clock, { countsFrom1904 }: Workbook): string {
  const elapsed = Math.round(serial * DAY);
  // Excel counts a 29 February 1900, which never was.
  const epoch = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const [date, time] = new Date(epoch + elapsed).toISOString().replace(/(\.000)?Z/, "").split("T");
  if (clock === "duration") {
    return `${Math.floor(elapsed / (DAY / 24))}`.padStart(2, "0") + time.slice(2);
  }
  if (clock === "time" && elapsed < DAY) return time;
  return time === "00:00:00" ? date : `${date}T${time}`;
}
