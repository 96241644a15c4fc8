// Finds, in a file's new bytes, the spans that its previous version had.
import { Buffer } from "node:buffer";

/** Spans of a file: `bounds` holds each one's start and end, or -1 for an end that is not certain. */
export interface KnownSpans {
  bytes: Uint8Array;
  bounds: readonly number[];
}

const [FIRST_STRIDE, LONGEST_STRIDE] = [8, 128];
const [SPACE, COMMA] = [0x20, 0x2c];

export class Matcher {
  readonly #bounds: readonly number[];
  readonly #taken: Uint8Array;
  readonly #old: Buffer;
  readonly #new: Buffer;
  readonly #oldBytes: Uint8Array;
  readonly #newLength: number;

  constructor(known: KnownSpans, bytes: Uint8Array) {
    this.#bounds = known.bounds;
    this.#taken = new Uint8Array(known.bounds.length / 2);
    this.#old = viewOf(known.bytes);
    this.#new = viewOf(bytes);
    this.#oldBytes = known.bytes;
    this.#newLength = bytes.length;
  }

  /** The first span from `first` to `last` whose bytes stand at `start`, or -1. Each is given once. */
  take(first: number, last: number, start: number): number {
    for (let i = Math.max(first, 0); i <= last && i < this.#taken.length; i++) {
      const length = this.lengthOf(i);
      if (this.#taken[i] || length <= 0 || start + length > this.#newLength) continue;
      if (!sameBytes(this.#old, this.#bounds[2 * i], this.#new, start, length)) continue;
      this.#taken[i] = 1;
      return i;
    }
    return -1;
  }

  /**
   * Take the spans that follow the span `last`, which ends at `end`, for as long as the bytes stay
   * the same. Many are compared at once. Returns the last that was taken.
   */
  takeRun(last: number, end: number): number {
    const bounds = this.#bounds;
    const shift = end - bounds[2 * last + 1];
    for (let size = FIRST_STRIDE, mayGrow = true; size > 1;) {
      let next = last;
      while (next - last < size && this.#follows(next + 1, shift)) next++;
      if (next === last) break;
      const from = bounds[2 * last + 1];
      if (sameBytes(this.#old, from, this.#new, from + shift, bounds[2 * next + 1] - from)) {
        while (last < next) this.#taken[++last] = 1;
        if (mayGrow) size = Math.min(size * 2, LONGEST_STRIDE);
      } else [size, mayGrow] = [next - last >> 2, false];
    }
    return last;
  }

  /** Take a span whose record has been read, and found to be the same in other bytes. */
  claim(index: number): void {
    this.#taken[index] = 1;
  }

  /** Whether a span is free, would fit, and has only spaces and commas between it and the last. */
  #follows(index: number, shift: number): boolean {
    if (index >= this.#taken.length || this.#taken[index]) return false;
    const end = this.#bounds[2 * index + 1];
    if (end === -1 || end + shift > this.#newLength) return false;
    for (let at = this.#bounds[2 * index - 1]; at < this.#bounds[2 * index]; at++) {
      if (this.#oldBytes[at] > SPACE && this.#oldBytes[at] !== COMMA) return false;
    }
    return true;
  }

  lengthOf(index: number): number {
    return this.#bounds[2 * index + 1] - this.#bounds[2 * index];
  }

  isTaken(index: number): boolean {
    return index < this.#taken.length && this.#taken[index] === 1;
  }
}

function viewOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function sameBytes(a: Buffer, aStart: number, b: Buffer, bStart: number, length: number): boolean {
  // Deno checks the argument's end against the receiver's length, so the longer one receives.
  if (a.length < b.length) return sameBytes(b, bStart, a, aStart, length);
  return a.compare(b, bStart, bStart + length, aStart, aStart + length) === 0;
}
