// Which cells of a CSV file are numbers. A cell is one only if nothing is lost by storing it as one.
import { float, integer, type WholeFloat } from "../base/value.ts";

/** A file's decimal point. With "either", each column shows which it has. */
export type DecimalMark = "." | "," | "either";

export type CellNumber = number | bigint | WholeFloat;

// No plus sign and no leading zero: those belong to telephone numbers and codes.
const INTEGER = /^ *-?(?:0|[1-9]\d*) *$/;
const DECIMAL = /^ *-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)? *$/;

/** A float holds any number of up to this many digits. */
export const EXACT_DIGITS = 15;

/** The number that `text` spells, or undefined if it must stay text. */
export function parseNumber(text: string): CellNumber | undefined {
  if (INTEGER.test(text)) {
    const value = text.length <= EXACT_DIGITS ? Number(text) + 0 : integer(BigInt(text));
    return typeof value === "string" ? undefined : value;
  }
  if (!DECIMAL.test(text)) return undefined;
  const value = Number(text);
  return keepsDigits(text, value) ? float(value) : undefined;
}

/** Whether `text` is written as a number, though it may have too many digits to be stored as one. */
export function looksNumeric(text: string): boolean {
  return DECIMAL.test(text);
}

/** Whether `text` is a number only by accident, as `12E3` and `0E123` are, and `1e5` is not. */
export function looksLikeCode(text: string): boolean {
  return /^ *((0|\d\d+)e\d+|\de\d{3,}) *$/i.test(text);
}

/** `1,5` as 1.5. */
export function parseDecimalComma(text: string): CellNumber | undefined {
  return /\d,\d/.test(text) ? parseNumber(text.replace(",", ".")) : undefined;
}

/** What may separate thousands where a comma is the decimal point. */
export const THOUSANDS = ". '\u00a0\u202f";
const GROUPED = new RegExp(`^-?[1-9]\\d{0,2}([${THOUSANDS}])\\d{3}(\\1\\d{3})*(?=,|$)`);

/** `1.234,5` as `1234.5`. Undefined if a dot or a space does not separate thousands. */
export function withDecimalDot(text: string): string | undefined {
  const plain = text.trim().replace(GROUPED, (whole) => whole.replace(/[^-\d]/g, ""));
  return plain.includes(".") ? undefined : plain.replace(",", ".");
}

/**
 * A number as a spreadsheet shows it, made plain: `(12)`, `12-` and `−12` are `-12`, and `1,234.5`
 * is `1234.5`. Other text comes back as it is.
 * @param decimal the user's; without it, `1,234` could be two numbers and is left alone
 */
export function withoutNumberStyle(text: string, decimal?: DecimalMark): string {
  if (/[^\d\s.,\uff0c-\uff19()\u2212\u2013-]/.test(text)) return text;
  const signed = text.normalize("NFKC").trim()
    .replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$|^[\u2212\u2013]([\d.,]+)$/, "-$1$2$3");
  const isGrouped = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(signed) &&
    (decimal === "." || /,.*[,.]/.test(signed));
  const plain = isGrouped && decimal !== "," ? signed.replaceAll(",", "") : signed;
  return decimal === "," || looksNumeric(plain) ? plain : text;
}

/** These are exact too, so dividing such digits by one of them rounds once. */
export const POWERS_OF_TEN: Float64Array = Float64Array.from(
  { length: EXACT_DIGITS + 1 },
  (_, i) => Number(`1e${i}`),
);
const [MINUS, COMMA, DOT, ZERO] = [0x2d, 0x2c, 0x2e, 0x30];

/** Reads the commonest numbers, such as `-12.50`, straight from bytes. */
export class ShortNumber {
  value = 0.5;
  /** The digits after the point; 0 for an integer. */
  decimals = 0;
  hasComma = false;
  endsInZero = false;

  /** False does not mean that the cell is text: {@link parseNumber} decides that. */
  scan(bytes: Uint8Array, start: number, end: number): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    if (first >= end || end - first > EXACT_DIGITS) return false;
    let digits = 0;
    let point = end;
    for (let i = first; i < end; i++) {
      const byte = bytes[i];
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if ((byte === DOT || byte === COMMA) && point === end) point = i;
      else return false;
    }
    if (point === first || point === end - 1) return false;
    if (bytes[first] === ZERO && point > first + 1) return false;
    this.decimals = point === end ? 0 : end - point - 1;
    this.hasComma = point < end && bytes[point] === COMMA;
    this.endsInZero = bytes[end - 1] === ZERO;
    // Both sides are exact, so the quotient is the nearest float.
    const size = digits / POWERS_OF_TEN[this.decimals];
    this.value = first === start ? size : -size;
    return true;
  }
}

function keepsDigits(text: string, value: number): boolean {
  if (text.length <= EXACT_DIGITS && !/e/i.test(text)) return true;
  const digits = significantDigits(text);
  if (digits === "" || !Number.isFinite(value)) return digits === "";
  // Programs print a float either in the fewest digits that identify it, or to a fixed precision.
  return digits === significantDigits(`${value}`) ||
    digits.length <= 100 && digits === significantDigits(value.toPrecision(digits.length));
}

function significantDigits(text: string): string {
  return text.split(/e/i)[0].replace(/\D/g, "").match(/[1-9](?:\d*[1-9])?/)?.[0] ?? "";
}
