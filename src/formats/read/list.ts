import { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import { sameKeys } from "../../base/plain.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { grouped } from "../../base/wording.ts";
import { sharedKeys } from "./names.ts";
import type { RecordReader } from "./reader.ts";

export interface Located {
  fields: Map<string, Value>;
  line(): number;
}

/** Gives Maps as records, for the formats that a library parses. */
export class ListReader implements RecordReader {
  readonly #items: Iterator<Located>;
  #current?: Located;
  #keys: readonly string[] = [];

  constructor(items: Iterable<Located>, readonly foundPath?: string) {
    this.#items = items[Symbol.iterator]();
  }

  get line(): number | undefined {
    return this.#current?.line();
  }

  next(): DataRecord | null {
    const { done, value } = this.#items.next();
    if (done) return null;
    const { fields } = this.#current = value;
    if (fields.size > MAX_COLUMNS) {
      throw new InputError(
        `line ${this.line}: a record has more than ${
          grouped(MAX_COLUMNS)
        } keys (the limit on columns)`,
      );
    }
    const keys = [...fields.keys()];
    if (!sameKeys(keys, this.#keys)) this.#keys = sharedKeys(keys);
    return { keys: this.#keys, values: [...fields.values()] };
  }
}
