// What a change of type does to a column's values.
import type { Note } from "../../base/errors.ts";
import { floatText, type SqlValue } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { createFunction } from "../../sqlite/functions.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { type Affinity, affinityOf } from "../column-types.ts";
import { AlterError } from "../errors.ts";

export interface Retype {
  table: string;
  column: string;
  from: Affinity;
  to: Affinity;
  /** It has a collation, to which spaces may equal the empty text. */
  isCollated: boolean;
}

const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i;
const WHOLE_NUMBER = /^\s*([+-]?\d+)(\.0*)?\s*$/;
const LOSES_FORM = /^\s*(\+|0\d|\d+e\d+$)/i;

/** How a column treats values; "blob" leaves them alone. ANY does so only in a STRICT table. */
export function storageOf(type: string, strict: boolean): Affinity {
  const affinity = affinityOf(type);
  if (affinity !== "any") return affinity;
  return type === "" || strict ? "blob" : "numeric";
}

/** The SQL that reads the column for its new type. SQLite does the rest as it stores the value. */
export function retypedValue({ column, from, to, isCollated }: Retype): string {
  const name = quoteName(column);
  if (from === "text" && (to === "integer" || to === "float")) {
    return `NULLIF(${name}${isCollated ? " COLLATE BINARY" : ""}, '')`;
  }
  if (to !== "text" || from === "text") return name;
  // SQLite's own conversion keeps only 15 digits.
  return `CASE WHEN typeof(${name}) = 'real' AND CAST(CAST(${name} AS TEXT) AS REAL) <> ${name} ` +
    `AND abs(${name}) < 9e999 THEN printf('%!.17g', ${name}) ELSE ${name} END`;
}

/** As {@link retypedValue}, with floats and their text converted as strata's readers convert them. */
export function exactlyRetypedValue(connection: Connection, retype: Retype): string {
  const name = quoteName(retype.column);
  if (retype.to === "text") {
    createFunction(connection, "strata_float_text", (value) => floatText(value as number));
    return `iif(typeof(${name}) = 'real', strata_float_text(${name}), ${name})`;
  }
  if (retype.to !== "float") return retypedValue(retype);
  createFunction(
    connection,
    "strata_text_float",
    (text) => NUMBER.test(text as string) ? Number(text) : text || null,
  );
  return `iif(typeof(${name}) = 'text', strata_text_float(${name}), ${name})`;
}

/** Throw if a value would become another number, and note text such as `007` that loses its form. */
export function checkRetype(connection: Connection, retype: Retype, note?: Note): void {
  const { table, column, from, to } = retype;
  if (to === "text" || to === "blob" || from === to) return;
  if (from !== "text" && from !== "blob" && to !== "float") return;
  const name = quoteName(column);
  const isRisky = `CAST(${name} AS INTEGER) NOT BETWEEN -9000000000000000 AND 9000000000000000` +
    (from === "text" || from === "blob" ? ` OR ${name} LIKE '%e%'` : "");
  const isPadded = `${name} < '1' AND ${name} GLOB '[0+][0-9]*'`;
  const sql = `SELECT ${name} FROM ${quoteName(table)} WHERE ${isRisky}`;
  // One example is enough for the note, so the scan starts again without looking for more.
  for (const wantsExample of note ? [true, false] : [false]) {
    let example: string | undefined;
    for (const [value] of connection.arrays(wantsExample ? `${sql} OR ${isPadded}` : sql)) {
      if (typeof value !== "bigint" && (typeof value !== "string" || !NUMBER.test(value))) continue;
      if (!fits(`${value}`, to)) throw inexact(column, `${value}`, to);
      if (wantsExample && LOSES_FORM.test(`${value}`)) {
        example = `${value}`;
        break;
      }
    }
    if (example === undefined) return;
    note?.(
      `In "${column}", text such as "${excerpt(example)}" becomes the number ${Number(example)}.`,
    );
  }
}

function inexact(column: string, text: string, to: Affinity): AlterError {
  return new AlterError(
    `"${column}" holds ${excerpt(text)}, which ${to === "float" ? "a REAL" : "an INTEGER"} ` +
      "cannot hold exactly. Leave its type as it is, or change that value first.",
  );
}

/** Whether a column of numbers would make this text lose digits, as `007` does. */
function losesDigits(text: string, storage: Affinity): boolean {
  return NUMBER.test(text) && (/^\s*0\d/.test(text) || !fits(text, storage));
}

/** Why a column would not store this value as it is, if it would not. */
export function lossIn(column: string, storage: Affinity, value: SqlValue): string | undefined {
  if (typeof value !== "string" && typeof value !== "bigint") return;
  if (storage === "text" || storage === "blob" || storage === "any") return;
  if (!losesDigits(`${value}`, storage)) return;
  const shown = typeof value === "string" ? `the text "${excerpt(value)}"` : value;
  return `"${column}" holds ${
    storage === "float" ? "floats" : "numbers"
  }, so ${shown} would lose digits`;
}

/** A fraction may be rounded to the nearest float. A whole number may not: it could be an id. */
function fits(text: string, to: Affinity): boolean {
  const near = Number(text);
  if (!Number.isFinite(near) || near === 0 && /^[^e]*[1-9]/i.test(text)) return false;
  const [, digits, point] = WHOLE_NUMBER.exec(text) ?? [];
  if (digits === undefined) return true;
  const exact = BigInt(digits);
  // With a point, it is read as a float even on its way to an integer.
  return BigInt(near) === exact || to !== "float" && !point && BigInt.asIntN(64, exact) === exact;
}

/** Whether a column of that storage would turn text into a number, or the reverse, or round. */
export function altersValues(
  connection: Connection,
  table: string,
  column: string,
  storage: Affinity,
): boolean {
  if (storage === "blob") return false;
  const name = quoteName(column);
  const rounds = storage === "float" ? `CAST(${name} AS REAL) <> ${name}` : "0";
  const test = storage === "text"
    ? `typeof(${name}) IN ('integer', 'real')`
    : `CASE typeof(${name}) WHEN 'text' THEN CAST(${name} AS NUMERIC) = +${name} ` +
      `WHEN 'integer' THEN ${rounds} END`;
  return holdsAny(connection, table, test);
}

/** Whether a column of numeric affinity would turn one of these floats into an integer. */
export function holdsWholeFloats(connection: Connection, table: string, column: string): boolean {
  const name = quoteName(column);
  const test = `typeof(${name}) = 'real' AND CAST(${name} AS INTEGER) = ${name}`;
  return holdsAny(connection, table, test);
}

function holdsAny(connection: Connection, table: string, test: string): boolean {
  return connection.value(`SELECT 1 FROM ${quoteName(table)} WHERE ${test}`) === 1;
}
