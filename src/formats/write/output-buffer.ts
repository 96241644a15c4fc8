import { encodeTextInto } from "../../sqlite/memory.ts";

/** Takes output, a chunk at a time. The bytes are reused after the call: copy them to keep them. */
export type Sink = (bytes: Uint8Array) => void;

const CHUNK_BYTES = 1 << 16;

/** Gathers small writes into chunks that end where a row does. */
export class OutputBuffer {
  bytes: Uint8Array = new Uint8Array(2 * CHUNK_BYTES);
  length = 0;
  readonly #sink: Sink;

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  /** Make room for `size` more bytes. `bytes` may be another array afterwards. */
  reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = new Uint8Array(Math.ceil((this.length + size) * 1.25));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length = encodeTextInto(text, this.bytes, this.length);
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  byte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  /** For a few bytes, which a loop copies faster than `raw` does. */
  short(source: Uint8Array): void {
    const size = source.length;
    this.reserve(size);
    const { bytes, length } = this;
    for (let i = 0; i < size; i++) bytes[length + i] = source[i];
    this.length = length + size;
  }

  endRow(): void {
    if (this.length >= CHUNK_BYTES) this.flush();
  }

  flush(): void {
    const chunk = this.bytes.subarray(0, this.length);
    this.length = 0;
    if (chunk.length > 0) this.#sink(chunk);
  }
}

/** Write each piece of text with a newline after it. */
export function writeLines(sink: Sink, lines: Iterable<string>): void {
  const out = new OutputBuffer(sink);
  for (const line of lines) {
    out.text(line + "\n");
    out.endRow();
  }
  out.flush();
}
