/**
 * A float with no fraction, such as `1.0`. A JavaScript number cannot tell it from the integer 1,
 * but SQLite, JSON and CSV output all can.
 */
export class WholeFloat {
  constructor(readonly value: number) {}

  valueOf(): number {
    return this.value;
  }

  toJSON(): number {
    return this.value;
  }

  toString(): string {
    return floatText(this.value);
  }
}

/**
 * What a SQLite cell holds. A number is an INTEGER if it is a safe integer and a REAL otherwise;
 * a bigint is an INTEGER past 2^53.
 */
export type SqlValue = null | number | bigint | string | Uint8Array | WholeFloat;

/** What a file can hold. Objects are Maps, which keep key order and take any key. */
export type Value = SqlValue | boolean | Value[] | Map<string, Value>;

/**
 * One record. Consecutive records with the same keys share one `keys` array, so that consumers
 * can compare shapes by identity. Keys are unique within a record.
 */
export interface DataRecord {
  readonly keys: readonly string[];
  readonly values: Value[];
}

export const MIN_INT64 = -(2n ** 63n);
export const MAX_INT64 = 2n ** 63n - 1n;

/** Mark a number as a float. */
export function float(value: number): number | WholeFloat {
  return Number.isSafeInteger(value) ? new WholeFloat(value) : value;
}

/** An integer in its smallest exact form: a number, a 64-bit bigint, or else its digits. */
export function integer(value: bigint): number | bigint | string {
  if (value < MIN_INT64 || value > MAX_INT64) return value.toString();
  const near = Number(value);
  return Number.isSafeInteger(near) ? near : value;
}

/** A float as Python's `repr` writes it: `1.0`, `1e-05`, `1e+16`, `inf`. */
export function floatText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-4 && size < 1e16) return Number.isInteger(value) ? `${value}.0` : `${value}`;
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (Number.isNaN(value)) return "nan";
  if (size === Infinity) return value < 0 ? "-inf" : "inf";
  return value.toExponential().replace(/e(?<sign>[+-])(?<digit>\d)$/, "e$<sign>0$<digit>");
}

/** An integer's digits, or a float as {@link floatText} writes it. */
export function numberText(value: number | bigint | WholeFloat): string {
  return typeof value === "number" && !Number.isSafeInteger(value) ? floatText(value) : `${value}`;
}
