// Plain text as records: one for each line, or one in all.
import type { DataRecord } from "../../base/value.ts";
import { CR, type Input, isSpace, LF } from "./input.ts";
import type { BufferReader, Spans } from "./reader.ts";

const LINE_KEYS = ["line"], TEXT_KEYS = ["text"];

/** A span is a line and the byte that ends it. */
export class LineReader implements BufferReader, Spans {
  readonly layout = "lines";
  end = -1;
  readonly #input: Input;
  readonly #keepsBlanks: boolean;
  #start = 0;

  constructor(input: Input, keepsBlanks = false) {
    this.#input = input;
    this.#keepsBlanks = keepsBlanks;
  }

  get spans(): Spans | undefined {
    return this.#keepsBlanks ? undefined : this;
  }

  get bytes(): Uint8Array {
    return this.#input.bytes;
  }

  get line(): number {
    return this.#input.lineAt(this.#start);
  }

  nextStart(): number {
    const input = this.#input;
    const { bytes } = input;
    for (let i = input.position; i < bytes.length; i++) {
      if (bytes[i] === LF || bytes[i] === CR) input.position = i + 1;
      else if (!isSpace(bytes[i])) return input.position;
    }
    return -1;
  }

  skipTo(end: number): void {
    this.#input.position = end;
  }

  next(): DataRecord | null {
    const input = this.#input;
    for (let text; (text = input.readLine()) !== null;) {
      if (!this.#keepsBlanks && !/[^ \t]/.test(text)) continue;
      this.#start = input.position - 1;
      const last = input.bytes[this.#start];
      this.end = last === LF || last === CR ? input.position : -1;
      return { keys: LINE_KEYS, values: [text] };
    }
    return null;
  }
}

export function textReader(texts: string[]): BufferReader {
  const records = texts.values().map((text) => ({ keys: TEXT_KEYS, values: [text] }));
  return { line: undefined, next: () => records.next().value ?? null };
}
