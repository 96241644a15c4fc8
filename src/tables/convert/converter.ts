// The functions that `convert` applies, and what becomes of their results.
import { InputError, messageOf, StrataError } from "../../base/errors.ts";
import { jsonText, toSqlValue } from "../../base/json-text.ts";
import { fromPlain } from "../../base/plain.ts";
import { type SqlValue, WholeFloat } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";

/** Gets each value, nulls too. Objects and arrays that it returns are stored as JSON. */
export type Converter<T = SqlValue> = (value: T) => unknown;

/**
 * Gets the values of some rows, one row after another, and gives a result for each. With fewer
 * results than values, `failure` is what the next value led to.
 */
export type BatchConverter = (values: SqlValue[]) => { results: unknown[]; failure?: unknown };

/** The function threw, or returned what cannot be stored. */
export class ConvertError extends StrataError {
  constructor(readonly column: string, readonly value: SqlValue, cause: unknown) {
    const reason = cause instanceof StrataError ? messageOf(cause) : `the code threw ${cause}`;
    super(`Cannot convert ${excerpt(jsonText(value))} in "${column}": ${reason}`, { cause });
  }
}

/** Gives values to each function in turn. A value that comes back as it went in is unchanged. */
export function inBatches(converters: readonly Converter[]): BatchConverter {
  return (values) => {
    const results: unknown[] = [];
    try {
      for (let i = 0; i < values.length; i++) {
        const value = values[i];
        const plain = value instanceof WholeFloat ? value.value : value;
        const result = converters[i % converters.length](plain);
        results.push(plain !== value && result === plain ? value : result);
      }
      return { results };
    } catch (failure) {
      return { results, failure };
    }
  };
}

/** Convert values that come from each of `columns` in turn, and `finish` each result. */
export function convertBatch<T>(
  converter: BatchConverter,
  columns: readonly string[],
  values: SqlValue[],
  finish: (result: unknown) => T,
): T[] {
  const { results, failure } = converter(values);
  let i = 0;
  try {
    for (; i < results.length; i++) results[i] = finish(results[i]);
    if (i < values.length) throw failure;
    return results as T[];
  } catch (error) {
    throw new ConvertError(columns[i % columns.length], values[i], error);
  }
}

export function storable(result: unknown): SqlValue | undefined {
  if (typeof result === "string" || result === undefined) return result;
  if (Number.isNaN(result) || result instanceof Date && Number.isNaN(result.getTime())) {
    throw new InputError(`the code returned ${result}. To clear a value, return null.`);
  }
  return toSqlValue(fromPlain(result));
}
