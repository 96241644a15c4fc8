// Between strata's exact values and the ordinary objects that users' JavaScript works with.
import { InputError } from "./errors.ts";
import { MAX_NESTING } from "./limits.ts";
import { type DataRecord, integer, type Value, WholeFloat } from "./value.ts";

/** What these hold is not among their properties, so they would be stored as `{}`. */
const OPAQUE = [Error, RegExp, DataView, Iterator, WeakMap, WeakSet];

/** Convert what JavaScript code gave us. `undefined` is null, and a Date is its ISO text. */
export function fromPlain(value: unknown, depth = 0): Value {
  switch (typeof value) {
    case "string":
    case "number":
    case "boolean":
      return value;
    case "bigint":
      return integer(value);
    case "undefined":
      return null;
    case "object":
      return value === null ? null : fromObject(value, depth + 1);
    default:
      throw new InputError(`a ${typeof value} cannot be stored as a value`);
  }
}

function fromObject(value: object, depth: number): Value {
  if (value instanceof WholeFloat || value instanceof Uint8Array) return value;
  if (depth > MAX_NESTING) {
    throw new InputError(`a value is nested more than ${MAX_NESTING} levels deep (the limit)`);
  }
  if (Array.isArray(value) || value instanceof Set) {
    return Array.from(value, (item) => fromPlain(item, depth));
  }
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof Promise) throw new InputError("a promise cannot be stored as a value");
  if (value instanceof Date && Number.isNaN(value.getTime())) {
    throw new InputError("an invalid Date cannot be stored as a value");
  }
  if ("toJSON" in value && typeof value.toJSON === "function") {
    return fromPlain(value.toJSON(), depth);
  }
  if (ArrayBuffer.isView(value) && Symbol.iterator in value) {
    return Array.from(value as Iterable<unknown>, (item) => fromPlain(item, depth));
  }
  if (OPAQUE.some((kind) => value instanceof kind)) {
    throw new InputError(`${value.constructor.name} objects cannot be stored as values`);
  }
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return new Map(entries.map(([key, item]) => [String(key), fromPlain(item, depth)]));
}

/** Convert for JavaScript code: Maps become objects, and whole floats become numbers. */
export function toPlain(value: Value): unknown {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if (value instanceof WholeFloat) return value.value;
  if (Array.isArray(value)) return value.map(toPlain);
  return toObject([...value.keys()], Array.from(value.values(), toPlain));
}

/** Pair keys with values. `__proto__` is an ordinary key. */
export function toObject<T>(keys: readonly string[], values: readonly T[]): Record<string, T> {
  const object: Record<string, T> = {};
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] !== "__proto__") object[keys[i]] = values[i];
    else {
      const property = { value: values[i], enumerable: true, writable: true, configurable: true };
      Object.defineProperty(object, keys[i], property);
    }
  }
  return object;
}

/** Make a record of an object or a Map. It shares `previousKeys` if it has the same keys. */
export function toRecord(object: object, previousKeys: readonly string[] = []): DataRecord {
  const keys = object instanceof Map ? Array.from(object.keys(), String) : Object.keys(object);
  const values = object instanceof Map ? [...object.values()] : Object.values(object);
  for (let i = 0; i < values.length; i++) values[i] = fromPlain(values[i]);
  return { keys: sameKeys(keys, previousKeys) ? previousKeys : keys, values };
}

export function sameKeys(a: readonly string[], b: readonly string[]): boolean {
  return a === b || a.length === b.length && a.every((key, i) => key === b[i]);
}
