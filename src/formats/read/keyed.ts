// An object keyed by id, in JSON or YAML: which of its entries are records, and their columns.
import type { Note } from "../../base/errors.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { sharedKeys, uniqueNames } from "./names.ts";

/** How many entries show what the records look like. */
export const SAMPLED_ENTRIES = 16;
/** Up to this many plain values beside objects are taken for a title, a count and the like. */
const MOST_BYSTANDERS = 10;
const PLAIN_KEYS = ["key", "value"];

const withKey = new WeakMap<readonly string[], readonly string[]>();

/** An entry's own record, if it is an object; else its value. */
export type Entry = { record: DataRecord } | { record?: undefined; value: Value };

/** From the values of the first entries. */
export function keyedEntries(values: IteratorObject<Value>, note?: Note): KeyedEntries {
  const sample = values.take(SAMPLED_ENTRIES);
  return new KeyedEntries([
    ...sample.map((value) => value instanceof Map ? [...value.keys()] : undefined),
  ], note);
}

export class KeyedEntries {
  readonly #holdObjects: boolean;
  /** Nearly all objects have these keys, so one that has none of them is something else. */
  readonly #usualKeys: string[];

  /** @param sample the keys of each of the first entries; undefined for a plain value */
  constructor(sample: (readonly string[] | undefined)[], readonly note?: Note) {
    const objects = sample.filter((keys) => keys !== undefined);
    const plain = sample.length - objects.length;
    this.#holdObjects = objects.length > 0 && (plain <= MOST_BYSTANDERS || objects.length > 3);
    const counts = new Map<string, number>();
    for (const keys of objects) for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
    const enough = Math.max(2, objects.length * 2 / 3);
    this.#usualKeys = [...counts.keys()].filter((key) => counts.get(key)! >= enough);
  }

  /** Undefined for an entry that only stands beside the records. */
  recordOf(key: string, entry: Entry): DataRecord | undefined {
    if (!entry.record && !this.#holdObjects) {
      return { keys: PLAIN_KEYS, values: [key, entry.value] };
    }
    if (entry.record && this.#holdObjects && this.#isUsual(entry.record.keys)) {
      const { keys, values } = entry.record;
      if (!withKey.has(keys)) withKey.set(keys, sharedKeys(uniqueNames(["key", ...keys])));
      return { keys: withKey.get(keys)!, values: [key, ...values] };
    }
    this.note?.(`left out "${key}", which is unlike the records beside it`);
  }

  /** As `recordOf`, for Maps. */
  fieldsOf(key: string, value: Value): Map<string, Value> | undefined {
    const record = this.recordOf(
      key,
      value instanceof Map
        ? { record: { keys: [...value.keys()], values: [...value.values()] } }
        : { value },
    );
    return record && new Map(record.keys.map((name, i) => [name, record.values[i]]));
  }

  #isUsual(keys: readonly string[]): boolean {
    const usual = this.#usualKeys;
    return usual.length === 0 || keys.length === 0 || usual.some((key) => keys.includes(key));
  }
}
