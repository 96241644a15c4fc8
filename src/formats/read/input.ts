import { Buffer } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import { MAX_RECORD_BYTES } from "../../base/limits.ts";

export const TAB = 9, LF = 10, CR = 13, SPACE = 32;

/** Gives a file in pieces of any size, then null. A piece is valid until the next call. */
export type Chunks = () => Uint8Array | null;

/** Thrown by a parser that ran off the end of `Input.bytes`. It starts again after `refill`. */
export const NEEDS_MORE: unique symbol = Symbol("needs more input");

/** Thrown by `Chunks` for a fault just after the bytes it has given; `Input` adds the line. */
export class UndecodableError extends InputError {}

/** An unfinished record longer than this is only parsed again once it has doubled. */
const LONG_RECORD = 1 << 18;
/** Strings are cut from blocks of this size, and may keep their block alive. */
const TEXT_BLOCK = 1024;

/** Twice as fast as Buffer on long text. */
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Buffer's own methods, which skip the checks of `toString`. */
interface Slicer {
  latin1Slice(start: number, end: number): string;
  utf8Slice(start: number, end: number): string;
}

export function isSpace(byte: number): boolean {
  return byte === SPACE || byte === LF || byte === CR || byte === TAB;
}

/** Looks at four bytes at a time, which is several times faster than `indexOf`. */
function countByte(view: DataView, byte: number, from: number, to: number): number {
  const pattern = Math.imul(byte, 0x01010101);
  let count = 0;
  let i = from;
  for (; i + 16 <= to; i += 16) {
    const matches = zeroBytes(view.getInt32(i, true) ^ pattern) +
      zeroBytes(view.getInt32(i + 4, true) ^ pattern) +
      zeroBytes(view.getInt32(i + 8, true) ^ pattern) +
      zeroBytes(view.getInt32(i + 12, true) ^ pattern);
    count += Math.imul(matches, 0x01010101) >>> 24;
  }
  for (; i < to; i++) if (view.getUint8(i) === byte) count++;
  return count;
}

/** A word with 1 in each byte that is 0 in this one. */
function zeroBytes(word: number): number {
  return ~((word & 0x7f7f7f7f) + 0x7f7f7f7f | word | 0x7f7f7f7f) >>> 7;
}

/** A window onto a file's text as valid UTF-8. It holds the whole file, or moves along it. */
export class Input implements Disposable {
  /** Replaced by every `refill`. */
  bytes: Uint8Array;
  /** Where the parser stands. `refill` drops everything before it. */
  position = 0;
  /** Nothing follows `bytes`. */
  ended: boolean;
  /** Called before the bytes move, or a read waits. */
  beforeRefill?: () => void;

  readonly #chunks?: Chunks;
  readonly #close?: () => void;
  #store: Uint8Array;
  #slicer?: Slicer;
  #view?: DataView;
  #block = "";
  #blockStart = 0;
  #newline = 0;
  #counted = 0;
  #line = 1;
  #afterCr = false;

  constructor(source: Uint8Array | Chunks, close?: () => void) {
    this.ended = typeof source !== "function";
    if (typeof source === "function") this.#chunks = source;
    this.bytes = this.#store = typeof source === "function" ? new Uint8Array(0) : source;
    this.#close = close;
  }

  /** `bytes`, to be read four at a time. */
  get view(): DataView {
    return this.#view ??= new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /**
   * Read more, and move the bytes from `position` on to offset 0.
   * @param advice ends the error for a record that is too large
   */
  refill(advice = ""): void {
    this.beforeRefill?.();
    const kept = this.bytes.length - this.position;
    if (kept > MAX_RECORD_BYTES) {
      throw this.error(
        this.position,
        `a record is larger than ${MAX_RECORD_BYTES / 1e6} MB (the limit)${advice}`,
      );
    }
    this.lineAt(this.position);
    this.#store.copyWithin(0, this.position, this.bytes.length);
    this.bytes = this.#store.subarray(0, kept);
    this.position = this.#counted = 0;
    this.#block = "";
    this.#slicer = this.#view = undefined;
    const wanted = kept < LONG_RECORD ? kept + 1 : Math.min(kept * 2, MAX_RECORD_BYTES + 1);
    while (!this.ended && this.bytes.length < wanted) this.#append(wanted);
  }

  #append(wanted: number): void {
    const { length } = this.bytes;
    let chunk: Uint8Array | null;
    try {
      chunk = this.#chunks!();
    } catch (error) {
      throw error instanceof UndecodableError ? this.error(length, error.message) : error;
    }
    if (chunk === null) return void (this.ended = true);
    if (length + chunk.length > this.#store.length) {
      this.#store = new Uint8Array(Math.max(wanted, length) + chunk.length * 2);
      this.#store.set(this.bytes);
    }
    this.#store.set(chunk, length);
    this.bytes = this.#store.subarray(0, length + chunk.length);
    this.#view = undefined;
  }

  /** The next bytes, without passing them: `size` of them, unless `enough` accepts fewer. */
  peek(size: number, enough?: (bytes: Uint8Array) => boolean): Uint8Array {
    for (;; this.refill()) {
      const bytes = this.bytes.subarray(this.position, this.position + size);
      if (this.ended || bytes.length === size || enough?.(bytes)) return bytes;
    }
  }

  /** Pass white space, and return the byte after it, or -1 at the end. */
  skipSpace(): number {
    for (;; this.refill()) {
      const { bytes } = this;
      let i = this.position;
      while (i < bytes.length && isSpace(bytes[i])) i++;
      this.position = i;
      if (i < bytes.length) return bytes[i];
      if (this.ended) return -1;
    }
  }

  /** The next line without its LF, CRLF or CR, or null at the end. */
  readLine(): string | null {
    for (;; this.refill()) {
      const { bytes } = this;
      if (this.#afterCr && this.position < bytes.length) {
        if (bytes[this.position] === LF) this.position++;
        this.#afterCr = false;
      }
      const start = this.position;
      let i = start;
      while (i < bytes.length && bytes[i] !== LF && bytes[i] !== CR) i++;
      if (i === bytes.length && !this.ended) continue;
      if (start === bytes.length) return null;
      this.#afterCr = bytes[i] === CR;
      this.position = Math.min(i + 1, bytes.length);
      return this.text(start, i);
    }
  }

  /**
   * Bring all that is left into the window, and return it without passing it.
   * @param what names the kind of file in the error for one over the limit
   */
  readAll(limit = MAX_RECORD_BYTES, what = "a file that is read whole", advice = ""): Uint8Array {
    for (;; this.refill()) {
      if (this.bytes.length - this.position > limit) {
        throw new InputError(`it is larger than ${limit / 1e6} MB, the limit for ${what}${advice}`);
      }
      if (this.ended) return this.bytes.subarray(this.position);
    }
  }

  /** Everything that is left. */
  readText(): string {
    this.readAll();
    const start = this.position;
    this.position = this.bytes.length;
    return this.text(start, this.position);
  }

  text(start: number, end: number): string {
    if (end - start > TEXT_BLOCK) return decoder.decode(this.bytes.subarray(start, end));
    return this.#slices().utf8Slice(start, end);
  }

  /** As `text`, in pieces of a size that a parser can turn into a tree before it is stopped. */
  *slices(start: number, end: number): Generator<string> {
    for (let cut; start < end; start = cut) {
      cut = Math.min(start + LONG_RECORD, end);
      while (cut < end && (this.bytes[cut] & 0xc0) === 0x80) cut++;
      yield this.text(start, cut);
    }
  }

  /** As `text`, for bytes known to be ASCII, and several times faster on short ones. */
  ascii(start: number, end: number): string {
    let from = start - this.#blockStart;
    if (from < 0 || end - this.#blockStart > this.#block.length) {
      const blockEnd = Math.max(end, Math.min(start + TEXT_BLOCK, this.bytes.length));
      this.#block = this.#slices().latin1Slice(start, blockEnd);
      this.#blockStart = start;
      from = 0;
    }
    return this.#block.substring(from, from + end - start);
  }

  #slices(): Slicer {
    const { buffer, byteOffset, length } = this.bytes;
    return this.#slicer ??= Buffer.from(buffer, byteOffset, length) as unknown as Slicer;
  }

  /** The line that holds an offset. Lines are counted on from the last call, and only on demand. */
  lineAt(offset: number): number {
    const from = Math.min(offset, this.#counted);
    const to = Math.max(offset, this.#counted);
    const { bytes } = this;
    // A file's first line ending tells whether it is one of those with CR alone.
    for (let i = from; this.#newline === 0 && i < to; i++) {
      if (bytes[i] === LF) this.#newline = LF;
      else if (bytes[i] === CR && i + 1 < bytes.length) {
        this.#newline = bytes[i + 1] === LF ? LF : CR;
      }
    }
    const lines = countByte(this.view, this.#newline || LF, from, Math.min(to, bytes.length));
    this.#line += offset < this.#counted ? -lines : lines;
    this.#counted = offset;
    return this.#line;
  }

  /** Spares `lineAt` the bytes from where it was last asked up to `offset`, which are known. */
  passLines(lines: number, offset: number): void {
    this.#line += lines;
    this.#counted = offset;
  }

  error(offset: number, message: string): InputError {
    return new InputError(`line ${this.lineAt(offset)}: ${message}`);
  }

  [Symbol.dispose](): void {
    this.#close?.();
  }
}
