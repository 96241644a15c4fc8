// The rows that JavaScript code gives to a table, and what is done to them on the way.
import type { WholeFloat } from "../base/value.ts";
import { mergeRows } from "../tables/rows/find-row.ts";
import { RowConverter } from "../tables/insert/insert.ts";
import type { Scope } from "../tables/rows/scope.ts";

/** What a column whose values are of type `T` can be given. */
export type Storable<T> =
  | T
  | (number extends T ? boolean | bigint | WholeFloat : never)
  | (string extends T ? object : never);

/** Values for some of the columns of `R`. Dates become ISO text, and other objects JSON. */
export type NewRow<R> = string extends keyof R ? object
  : { readonly [Name in keyof R]?: Storable<R[Name]> };

/** Objects; or arrays, of which the first holds the columns' names. */
export type NewRows<R> = Iterable<NewRow<R>> | Iterable<readonly unknown[]>;

/** The rows, each with the values of the scope. */
export function* filled(rows: Iterable<object>, scope: Scope): Iterable<object> {
  const converter = new RowConverter();
  for (const row of rows) {
    const record = converter.recordOf(row);
    if (record) {
      yield mergeRows(new Map(record.keys.map((key, i) => [key, record.values[i]])), scope);
    }
  }
}

/** In a change to a row, a property that is undefined is one that was not given. */
export function definedOnly(row: object): object {
  if (typeof row !== "object" || row === null || Array.isArray(row)) return row;
  const entries = row instanceof Map ? [...row] : Object.entries(row);
  const defined = entries.filter(([, value]) => value !== undefined);
  return defined.length === entries.length ? row : new Map(defined);
}
