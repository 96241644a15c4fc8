// The kinds of value that a column has held, as bits, and the type that keeps them all.
import { numberText, type SqlValue } from "../../base/value.ts";

export const INTEGER = 1;
/** An integer past 2^53, which a REAL column would round. */
const LONG_INTEGER = 2;
export const FLOAT = 4;
export const TEXT = 8;
export const BLOB = 16;

export type InferredType = "integer" | "float" | "text" | "blob" | "any";

/** Null is of no kind. */
export function kindOf(value: SqlValue): number {
  if (typeof value === "string") return TEXT;
  if (typeof value === "number") return Number.isSafeInteger(value) ? INTEGER : FLOAT;
  if (value === null) return 0;
  if (typeof value === "bigint") return LONG_INTEGER;
  return value instanceof Uint8Array ? BLOB : FLOAT;
}

/** The narrowest type for these kinds. With none at all, it is text. */
export function typeFor(kinds: number, strict = false): InferredType {
  const isWithin = (allowed: number): boolean => kinds !== 0 && (kinds & ~allowed) === 0;
  if (isWithin(INTEGER | LONG_INTEGER)) return "integer";
  if (isWithin(INTEGER | FLOAT)) return "float";
  if (isWithin(BLOB)) return "blob";
  if (strict && kinds & BLOB) return "any";
  return kinds === (BLOB | TEXT) ? "blob" : "text";
}

/** SQLite would keep only 15 digits of a float that goes into a text column. */
export function floatAsText(value: SqlValue): SqlValue {
  return kindOf(value) === FLOAT ? numberText(value as number) : value;
}
