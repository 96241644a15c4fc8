// `--records values`: a list whose elements need not be objects.
import { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { grouped } from "../../base/wording.ts";
import { sharedKeys } from "./names.ts";

const PLAIN_KEYS = ["value"];
const keysByWidth: (readonly string[])[] = [];

/** A plain value goes into `value`, and a list is a row of numbered columns. */
export function recordOfValue(value: Value): DataRecord {
  if (!Array.isArray(value)) return { keys: PLAIN_KEYS, values: [value] };
  if (value.length > MAX_COLUMNS) {
    throw new InputError(`a row has more than ${grouped(MAX_COLUMNS)} values (the limit)`);
  }
  const keys = keysByWidth[value.length] ??= sharedKeys(value.map((_, i) => `untitled_${i + 1}`));
  return { keys, values: value };
}

/** As `recordOfValue`, for Maps. */
export function fieldsOfValue(value: Value): Map<string, Value> {
  const { keys, values } = recordOfValue(value);
  return new Map(keys.map((key, i) => [key, values[i]]));
}
