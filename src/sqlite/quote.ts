// The one place that turns users' text into SQL text.
import { StrataError } from "../base/errors.ts";
import { numberText, type SqlValue } from "../base/value.ts";

/** A table, column or other name. */
export function quoteName(name: string): string {
  if (name.includes("\0")) {
    throw new StrataError(`SQLite cannot use a name with a NUL in it: ${JSON.stringify(name)}`);
  }
  return `"${name.replaceAll('"', '""')}"`;
}

/** Names separated by commas. */
export function quoteNames(names: readonly string[]): string {
  return names.map(quoteName).join(", ");
}

/** A literal, for the places where SQL takes no parameter. */
export function quoteValue(value: SqlValue): string {
  if (value === null || Number.isNaN(value)) return "NULL";
  if (value instanceof Uint8Array) return `X'${value.toHex().toUpperCase()}'`;
  if (value === Infinity || value === -Infinity) return value < 0 ? "-9e999" : "9e999";
  if (typeof value !== "string") return numberText(value);
  const quoted = `'${value.replaceAll("'", "''")}'`;
  return value.includes("\0") ? `(${quoted.replaceAll("\0", "'||char(0)||'")})` : quoted;
}

/** `?, ?, ?` */
export function placeholders(count: number): string {
  return Array(count).fill("?").join(", ");
}

/** SQLite compares names without regard to case, for ASCII letters only. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
