import { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import { sameKeys } from "../../base/plain.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { grouped } from "../../base/wording.ts";
import { foldName } from "../../sqlite/quote.ts";
import { sharedKeys, uniqueNames } from "./names.ts";

/** Builds records a column at a time, from the parts of another record. */
export class Columns {
  #names: string[] = [];
  #prefixes: (string | undefined)[] = [];
  #values: Value[] = [];
  #lastNames: string[] = [];
  #keys: readonly string[] = [];

  /** With a prefix, the column gives way to any other of its name, and becomes `prefix_name`. */
  add(name: string, value: Value, prefix?: string): void {
    this.#names.push(name);
    this.#prefixes.push(prefix);
    this.#values.push(value);
  }

  /** The record of the columns added since the last call. */
  take(): DataRecord {
    const [names, prefixes, values] = [this.#names, this.#prefixes, this.#values];
    [this.#names, this.#prefixes, this.#values] = [[], [], []];
    if (!sameKeys(names, this.#lastNames)) {
      if (names.length > MAX_COLUMNS) {
        throw new InputError(`a record has more than ${grouped(MAX_COLUMNS)} columns (the limit)`);
      }
      const own = new Set(names.filter((_, i) => !prefixes[i]).map(foldName));
      this.#keys = sharedKeys(uniqueNames(
        names.map((name, i) =>
          prefixes[i] && own.has(foldName(name)) ? `${prefixes[i]}_${name}` : name
        ),
      ));
      this.#lastNames = names;
    }
    return { keys: this.#keys, values };
  }
}
