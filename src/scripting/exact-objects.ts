import { fromPlain, toObject, toPlain } from "../base/plain.ts";
import { MAX_NESTING } from "../base/limits.ts";
import { type Value, WholeFloat } from "../base/value.ts";

/**
 * Hands values to users' code as ordinary objects, and takes them back. What the code leaves alone
 * returns exactly: `1.0` is still a float, and keys such as `2024` keep their place.
 */
export class ExactObjects {
  readonly #originals = new WeakMap<object, Map<string, Value> | Value[]>();

  /**
   * @param keeps `floats` hands `1.0` over as a WholeFloat, for code that does no sums.
   * `longIntegers` takes back those past 64 bits as numbers, for results that become JSON text.
   */
  constructor(readonly keeps: { floats?: boolean; longIntegers?: boolean } = {}) {}

  toPlain(value: Value): unknown {
    if (this.keeps.floats && value instanceof WholeFloat) return value;
    if (!(value instanceof Map || Array.isArray(value))) return toPlain(value);
    const items = Array.from(value.values(), (item) => this.toPlain(item));
    const plain = value instanceof Map ? toObject([...value.keys()], items) : items;
    this.#originals.set(plain, value);
    return plain;
  }

  fromPlain(plain: unknown, depth = 0): Value {
    if (this.keeps.longIntegers && typeof plain === "bigint") return plain;
    if (!isContainer(plain) || depth >= MAX_NESTING) return fromPlain(plain, depth);
    const original = this.#originals.get(plain);
    const restore = (item: unknown, was: Value | undefined): Value =>
      was instanceof WholeFloat && Object.is(was.value, item)
        ? was
        : this.fromPlain(item, depth + 1);
    if (Array.isArray(plain)) {
      return Array.from(plain, (item, i) => restore(item, (original as Value[] | undefined)?.[i]));
    }
    const was = original as Map<string, Value> | undefined;
    const restored = new Map<string, Value>();
    for (const key of [...was?.keys() ?? [], ...Object.keys(plain)]) {
      if (restored.has(key) || !Object.hasOwn(plain, key)) continue;
      restored.set(key, restore(plain[key], was?.get(key)));
    }
    return restored;
  }
}

function isContainer(value: unknown): value is unknown[] | Record<string, unknown> {
  return Array.isArray(value) ||
    typeof value === "object" && value !== null &&
      Object.getPrototypeOf(value) === Object.prototype;
}
