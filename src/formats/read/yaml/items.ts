// Most YAML data is one list whose dashes stand at the margin. Its items can be parsed one at a
// time, which takes far less memory, and lets `history` pass over those that have not changed.
import type { Note } from "../../../base/errors.ts";
import type { DataRecord, Value } from "../../../base/value.ts";
import { CR, type Input, isSpace, LF, SPACE } from "../input.ts";
import { ListReader, type Located } from "../list.ts";
import type { BufferReader, Spans } from "../reader.ts";
import { YamlValues } from "./values.ts";

const DASH = 0x2d, HASH = 0x23;
const DOCUMENT_START = /^---[ \r]*\n/;

/** The offset after each item's dash, or undefined if anything else stands at the margin. */
export function findItems(bytes: Uint8Array): number[] | undefined {
  const items: number[] = [];
  let inPreamble = true;
  let i = DOCUMENT_START.exec(String.fromCharCode(...bytes.subarray(0, 16)))?.[0].length ?? 0;
  for (; i < bytes.length; i++) {
    const first = bytes[i];
    if (first === DASH && isSpace(bytes[i + 1])) {
      items.push(i + 1);
      inPreamble = false;
    } else if (first !== HASH && first !== LF && first !== CR && (inPreamble || first !== SPACE)) {
      return undefined;
    }
    while (i < bytes.length && bytes[i] !== LF && bytes[i] !== CR) i++;
  }
  return items.length > 0 ? items : undefined;
}

/** A span runs from after one dash to after the next, which shows that the item ends there. */
export class YamlItemReader implements BufferReader, Spans {
  readonly layout = "yaml";
  end = -1;
  readonly #input: Input;
  readonly #starts: number[];
  readonly #note: Note;
  readonly #records = new ListReader(this.#items());
  #index = 0;
  #whole?: Located[];

  constructor(input: Input, starts: number[], note: Note) {
    this.#input = input;
    this.#starts = starts;
    this.#note = note;
  }

  get spans(): Spans {
    return this;
  }

  get bytes(): Uint8Array {
    return this.#input.bytes;
  }

  get line(): number {
    return this.#input.lineAt(this.#starts[this.#index - 1] ?? 0);
  }

  nextStart(): number {
    return this.#starts[this.#index] ?? -1;
  }

  skipTo(): void {
    this.#index++;
  }

  next(): DataRecord | null {
    return this.#records.next();
  }

  *#items(): Generator<Located> {
    const input = this.#input;
    while (this.#index < this.#starts.length) {
      const start = this.#starts[this.#index++];
      this.end = this.#starts[this.#index] ?? -1;
      const text = input.text(start - 1, this.end < 0 ? input.bytes.length : this.end - 1);
      const values = new YamlValues(text, this.#note, () => input.lineAt(start));
      let item: Value = null;
      try {
        [[item]] = values.documents() as Value[][];
      } catch (error) {
        if (!values.hasAliases) throw error;
      }
      yield values.hasAliases ? this.#inContext() : values.located(item);
    }
  }

  /** An item with an alias depends on the rest of the file, so it has no span. */
  #inContext(): Located {
    this.end = -1;
    if (this.#whole === undefined) {
      const values = new YamlValues(this.#input.text(0, this.bytes.length), this.#note);
      this.#whole = (values.documents()[0] as Value[]).map((item) => values.located(item));
    }
    return this.#whole[this.#index - 1];
  }
}
