// Most YAML data is one block of items. They can be parsed one at a time, which takes far less
// memory, and lets `history` pass over those that have not changed.
import type { Note } from "../../../base/errors.ts";
import type { DataRecord, Value } from "../../../base/value.ts";
import type { Input } from "../input.ts";
import { type KeyedEntries, keyedEntries } from "../keyed.ts";
import { ListReader, type Located } from "../list.ts";
import type { BufferReader, Spans } from "../reader.ts";
import type { Block } from "./outline.ts";
import { Anchors, YamlValues } from "./values.ts";

const AMPERSAND = 0x26;

/**
 * A span ends after the first character of the next item, which shows that the item ends there.
 * In a list that is a dash, so the next span can do without it.
 */
export class YamlItemReader implements BufferReader, Spans {
  readonly layout: string;
  end = -1;
  readonly #input: Input;
  readonly #block: Block;
  readonly #note: Note;
  readonly #records = new ListReader(this.#items());
  readonly #isKeyed: boolean;
  #entries: KeyedEntries | undefined;
  #index = 0;
  /** Those of the text above the block, and of the items before `#anchored`. */
  #anchors: Anchors | undefined;
  #anchored = 0;

  constructor(
    input: Input,
    block: Block,
    isKeyed: boolean,
    note: Note,
    readonly foundPath?: string,
  ) {
    this.#input = input;
    this.#block = block;
    this.#isKeyed = isKeyed;
    this.#note = note;
    this.layout = `yaml ${block.indent}`;
  }

  get spans(): Spans {
    return this;
  }

  get bytes(): Uint8Array {
    return this.#input.bytes;
  }

  get line(): number {
    return this.#input.lineAt(this.#block.starts[this.#index - 1] ?? 0);
  }

  nextStart(): number {
    const start = this.#block.starts[this.#index];
    return start === undefined ? -1 : this.#isKeyed ? start : start + 1;
  }

  skipTo(end: number): void {
    while (this.#block.starts[this.#index] < end - 1) this.#index++;
  }

  next(): DataRecord | null {
    return this.#records.next();
  }

  *#items(): Generator<Located> {
    const { starts } = this.#block;
    const line = (): number => this.line;
    for (let isAlone = true; this.#index < starts.length;) {
      const index = this.#index++;
      const [item, values] = this.#parse(index);
      // An item with an alias depends on the rest of the file, so it has no span.
      isAlone &&= !values.hasAliases;
      this.end = isAlone && index + 1 < starts.length ? starts[index + 1] + 1 : -1;
      const fields = this.#isKeyed
        ? this.#entry(item)
        : values.located((item as Value[])[0]).fields;
      if (fields === undefined) continue;
      yield { fields, line };
      isAlone = true;
    }
  }

  #entry(item: Value): Map<string, Value> | undefined {
    this.#entries ??= keyedEntries(
      this.#block.starts.keys().map((i) => this.#entryOf(this.#parse(i)[0])[1]),
      this.#note,
    );
    return this.#entries.fieldsOf(...this.#entryOf(item));
  }

  #entryOf(item: Value): [string, Value] {
    if (item instanceof Map && item.size === 1) return [...item][0];
    throw this.#input.error(this.#block.starts[this.#index - 1], "not YAML: expected key: value");
  }

  #parse(index: number): [Value, YamlValues] {
    let values = this.#valuesOf(index);
    try {
      const [item] = values.documents();
      if (!values.hasAliases) return [item, values];
    } catch (error) {
      if (!values.hasAliases) throw error;
    }
    values = this.#valuesOf(index, this.#anchorsBefore(index));
    this.#anchored = index + 1;
    return [values.documents()[0], values];
  }

  #anchorsBefore(index: number): Anchors {
    const { starts, indent } = this.#block;
    if (this.#anchors === undefined || this.#anchored > index) {
      [this.#anchors, this.#anchored] = [new Anchors(this.bytes.length), 0];
      const above = this.#input.text(0, starts[0] - indent);
      new YamlValues(above, this.#note, { anchors: this.#anchors }).documents();
    }
    for (let i = this.#anchored; i < index; i++) {
      const mayHaveAnchor = this.bytes.subarray(starts[i], starts[i + 1]).includes(AMPERSAND);
      if (mayHaveAnchor) this.#valuesOf(i, this.#anchors).documents();
    }
    return this.#anchors;
  }

  #valuesOf(index: number, anchors?: Anchors): YamlValues {
    const { starts, indent, end } = this.#block;
    const text = this.#input.text(
      starts[index] - indent,
      (starts[index + 1] ?? end + indent) - indent,
    );
    const firstLine = (): number => this.#input.lineAt(starts[index]);
    return new YamlValues(text, this.#note, { firstLine, anchors, isItem: true });
  }
}
