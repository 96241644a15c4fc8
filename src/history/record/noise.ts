// Columns, and places inside nested values, whose changes make no version.
import type { Value } from "../../base/value.ts";
import { fold, keyName } from "../names.ts";

export class Noise {
  readonly #names: string[];
  readonly #within = new Map<string, string[]>();

  constructor(readonly names: readonly string[] = []) {
    this.#names = names.map(fold);
  }

  /** Whether the whole column is noise. */
  isAll(column: string): boolean {
    return this.#names.includes(fold(keyName(column)));
  }

  /** Whether something inside the column's values is. */
  isWithin(column: string): boolean {
    return this.#pathsIn(column).length > 0;
  }

  /** A value of the column, less the noise inside it. */
  without(column: string, value: Value): Value {
    return this.#pathsIn(column).reduce(withoutPath, value);
  }

  #pathsIn(column: string): string[] {
    let paths = this.#within.get(column);
    if (paths) return paths;
    const prefix = `${fold(keyName(column))}.`;
    paths = this.names.filter((name) => fold(name).startsWith(prefix))
      .map((name) => name.slice(prefix.length));
    this.#within.set(column, paths);
    return paths;
  }
}

/** What a dotted path leads to. Keys may have dots of their own, and a number steps into an array. */
export function nestedValue(value: Value, path: string): Value | undefined {
  for (let end = path.length; end > 0; end = path.lastIndexOf(".", end - 1)) {
    const key = path.slice(0, end);
    const inner = value instanceof Map
      ? value.get(key)
      : Array.isArray(value) && /^\d+$/.test(key)
      ? value[Number(key)]
      : undefined;
    if (inner === undefined) continue;
    return end === path.length ? inner : nestedValue(inner, path.slice(end + 1));
  }
}

/** In an array, the path applies to every element. */
function withoutPath(value: Value, path: string): Value {
  if (Array.isArray(value)) return value.map((item) => withoutPath(item, path));
  if (!(value instanceof Map)) return value;
  const rest = new Map(value);
  if (rest.delete(path)) return rest;
  for (const [key, inner] of value) {
    if (path[key.length] === "." && path.startsWith(key)) {
      rest.set(key, withoutPath(inner, path.slice(key.length + 1)));
    }
  }
  return rest;
}
