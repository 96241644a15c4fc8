// How a record's value is stored, and when two values are the same.
import { InputError } from "../base/errors.ts";
import { toSqlValue } from "../base/json-text.ts";
import { type SqlValue, type Value, WholeFloat } from "../base/value.ts";
import { parseJson } from "../formats/read/json-value.ts";

const NESTED_STYLE = { sortKeys: true };

export function toCell(value: Value): SqlValue {
  if (typeof value === "string") return value;
  // SQLite would turn NaN into NULL.
  if (typeof value === "number") return Number.isNaN(value) ? "NaN" : value;
  return toSqlValue(value, NESTED_STYLE);
}

/** Whether `value`, whose cell is `cell`, is no change from the stored cell. */
export function isUnchanged(stored: SqlValue, cell: SqlValue, value: Value): boolean {
  if (stored === cell) return true;
  if (stored === null || cell === null) return false;
  if (typeof cell !== "string") return sameValue(stored, cell);
  // Nested values can differ as text and still be equal, as [1] and [1.0] are.
  return typeof value === "object" && sameValue(fromCell(stored), value);
}

/** A cell with a nested value as that value. */
export function fromCell(cell: SqlValue): Value {
  if (typeof cell !== "string" || cell[0] !== "[" && cell[0] !== "{") return cell;
  try {
    return parseJson(cell);
  } catch (error) {
    if (error instanceof InputError) return cell;
    throw error;
  }
}

/** `1.0` equals `1`, and the order of an object's keys does not count. */
export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (isNumber(a) && isNumber(b)) {
    const [x, y] = [a.valueOf(), b.valueOf()];
    // These two compare a bigint with a number exactly.
    return x <= y && x >= y || Object.is(x, y);
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size &&
      a.entries().every(([key, item]) => b.has(key) && sameValue(item, b.get(key)!));
  }
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => sameValue(item, b[i]));
  }
  return a instanceof Uint8Array && b instanceof Uint8Array && a.length === b.length &&
    a.every((byte, i) => byte === b[i]);
}

/** Stricter than `sameValue`: nothing that could be stored or hashed tells the two apart. */
export function isIdentical(a: Value, b: Value): boolean {
  if (a instanceof WholeFloat) return b instanceof WholeFloat && Object.is(a.value, b.value);
  if (a instanceof Map && b instanceof Map) {
    if (a.size !== b.size) return false;
    for (const [key, item] of a) if (!b.has(key) || !isIdentical(item, b.get(key)!)) return false;
    return true;
  }
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, i) => isIdentical(item, b[i]));
  }
  return !(b instanceof WholeFloat) && sameValue(a, b);
}

function isNumber(value: Value): value is number | bigint | WholeFloat {
  return typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat;
}
