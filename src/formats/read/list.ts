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
  readonly #recordOf = recordMaker(this);

  constructor(items: Iterable<Located>, readonly foundPath?: string) {
    this.#items = items[Symbol.iterator]();
  }

  get line(): number | undefined {
    return this.#current?.line();
  }

  next(): DataRecord | null {
    const { done, value } = this.#items.next();
    if (done) return null;
    return this.#recordOf((this.#current = value).fields);
  }
}

/** Turns one reader's Maps into records. */
export function recordMaker(
  reader: Pick<RecordReader, "line">,
): (fields: Map<string, Value>) => DataRecord {
  let shared: readonly string[] = [];
  return (fields) => {
    if (fields.size > MAX_COLUMNS) {
      throw new InputError(
        `line ${reader.line}: a record has more than ${
          grouped(MAX_COLUMNS)
        } keys (the limit on columns)`,
      );
    }
    const keys = [...fields.keys()];
    if (!sameKeys(keys, shared)) shared = sharedKeys(keys);
    return { keys: shared, values: [...fields.values()] };
  };
}
