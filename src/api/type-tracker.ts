import { toRecord } from "../base/plain.ts";
import { TextTypes } from "../loading/text-types.ts";
import type { InferredType } from "../tables/insert/value-kinds.ts";

/**
 * Watches rows of text go by, and finds the types that `importFile()` would give their columns.
 *
 * @example
 * ```ts
 * using db = new Database();
 * const tracker = new TypeTracker();
 * db.t.places.insertAll(tracker.wrap([{ id: "1", zip: "02134" }]));
 * tracker.types; // => { id: "integer", zip: "text" }
 * db.t.places.transform({ types: tracker.types });
 * ```
 */
export class TypeTracker {
  readonly #types = new TextTypes();

  /** The same rows, observed as they are iterated. */
  *wrap<R extends object>(rows: Iterable<R>): Generator<R, void, undefined> {
    let keys: readonly string[] = [];
    for (const row of rows) {
      const record = toRecord(row, keys);
      keys = record.keys;
      this.#types.observe(record);
      yield row;
    }
  }

  /** The type of each column, for the rows so far. */
  get types(): Record<string, InferredType> {
    return Object.fromEntries(this.#types.types());
  }
}
