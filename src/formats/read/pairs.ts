// The option `pairs`: [{"name": "Cause", "value": "Tree"}] becomes a column Cause.
import { sameKeys } from "../../base/plain.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { Columns } from "./columns.ts";

const NAME_KEYS = [/^name$/i, /^key$/i, /^(label|field|property|attribute|k)$/i, /name$/i];
const VALUE_KEYS = [/^value$/i, /^(val|v|values|text|content)$/i, /value$/i];

type Pair = [name: string, value: Value];

/** Spreads the pairs of the given columns, each of which may be a dotted path. */
export class PairSpreader {
  /** The paths that no record has had yet. */
  readonly unseen: Set<string>;
  readonly #paths: readonly string[];
  readonly #columns = new Columns();

  constructor(paths: readonly string[]) {
    this.#paths = paths;
    this.unseen = new Set(paths);
  }

  spread({ keys, values }: DataRecord): DataRecord {
    keys.forEach((key, i) => {
      const found: Pair[] = [];
      let rest: Value | undefined = values[i];
      for (const path of this.#paths) {
        if (rest !== undefined) rest = this.#without(rest, key, path, path, found);
      }
      if (rest !== undefined) this.#columns.add(key, rest);
      for (const [name, value] of found) this.#columns.add(name, value, key);
    });
    return this.#columns.take();
  }

  /** What is left of a value once its pairs are in `found`. The value itself is never changed. */
  #without(
    value: Value,
    key: string,
    below: string,
    path: string,
    found: Pair[],
  ): Value | undefined {
    if (below.slice(0, key.length).toLowerCase() !== key.toLowerCase()) return value;
    if (below.length === key.length) {
      const split = splitPairs(value);
      if (split === undefined) return value;
      this.unseen.delete(path);
      for (const pair of split.pairs) found.push(pair);
      return split.rest.length > 0 ? split.rest : undefined;
    }
    if (below[key.length] !== "." || !(value instanceof Map)) return value;
    const rest = new Map<string, Value>();
    for (const [inner, item] of value) {
      const left = this.#without(item, inner, below.slice(key.length + 1), path, found);
      if (left !== undefined) rest.set(inner, left);
    }
    return rest.size > 0 || value.size === 0 ? rest : undefined;
  }
}

/**
 * The columns of a list of pairs, or undefined if it is anything else. A pair that has further
 * members stays in `rest`, without its value.
 */
export function splitPairs(list: Value): { pairs: Pair[]; rest: Value[] } | undefined {
  const pairs: Pair[] = [];
  const rest: Value[] = [];
  // In XML, a list of one is the item itself.
  for (const item of Array.isArray(list) ? list : list === null ? [] : [list]) {
    if (Array.isArray(item) && item.length === 2 && isName(item[0])) {
      pairs.push([`${item[0]}`, item[1]]);
      continue;
    }
    if (!(item instanceof Map)) return undefined;
    const [nameKey, valueKey] = rolesOf([...item.keys()]);
    const name = item.get(nameKey!) ?? null;
    if (!isName(name)) return undefined;
    pairs.push([`${name}`, item.get(valueKey!) ?? null]);
    if (item.size === (valueKey === undefined ? 1 : 2)) continue;
    const others = new Map(item);
    others.delete(valueKey!);
    rest.push(others);
  }
  return { pairs, rest };
}

let last: { keys: string[]; roles: (string | undefined)[] } = { keys: [], roles: [] };

/** The keys of a pair's name and value. Of two keys that say nothing, the name comes first. */
function rolesOf(keys: string[]): (string | undefined)[] {
  if (sameKeys(keys, last.keys)) return last.roles;
  let value = firstLike(keys, VALUE_KEYS);
  const others = keys.filter((key) => key !== value);
  const name = firstLike(others, NAME_KEYS) ?? (keys.length === 2 ? others[0] : undefined);
  if (keys.length === 2) value ??= keys.find((key) => key !== name);
  last = { keys, roles: [name, value] };
  return last.roles;
}

function firstLike(keys: string[], patterns: RegExp[]): string | undefined {
  for (const pattern of patterns) for (const key of keys) if (pattern.test(key)) return key;
}

function isName(value: Value): value is string | number {
  return typeof value === "string" ? value !== "" : typeof value === "number";
}
