import { UsageError } from "../base/errors.ts";

const SQL_TYPES = {
  text: "TEXT",
  str: "TEXT",
  integer: "INTEGER",
  int: "INTEGER",
  float: "REAL",
  real: "REAL",
  blob: "BLOB",
  bytes: "BLOB",
  numeric: "NUMERIC",
  any: "ANY",
} as const;

/** A column's type, in either letter case. `"float"` declares REAL, and `"FLOAT"` declares FLOAT. */
export type TypeName = keyof typeof SQL_TYPES | Uppercase<keyof typeof SQL_TYPES>;

/** The kind of value that a column prefers, by SQLite's rules of affinity. */
export type Affinity = "text" | "integer" | "float" | "blob" | "numeric" | "any";

/** The type to declare. A STRICT table does not know FLOAT. */
export function sqlType(type: TypeName, strict = false): string {
  if (type === "FLOAT" && !strict) return type;
  const key = String(type).toLowerCase();
  if (Object.hasOwn(SQL_TYPES, key)) return SQL_TYPES[key as keyof typeof SQL_TYPES];
  throw new UsageError(
    `"${type}" is not a column type. Use text, integer, real, float, blob or any.`,
  );
}

/** The affinity of a declared type. A column with no type, or with ANY, is `"any"`. */
export function affinityOf(declared: string): Affinity {
  if (/INT/i.test(declared)) return "integer";
  if (/CHAR|CLOB|TEXT/i.test(declared)) return "text";
  if (/BLOB/i.test(declared)) return "blob";
  if (/REAL|FLOA|DOUB/i.test(declared)) return "float";
  return /^(ANY)?$/i.test(declared) ? "any" : "numeric";
}
