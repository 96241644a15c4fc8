// Finds, in a file's new bytes, the spans that its previous version had.
import { Buffer } from "node:buffer";

/** Spans of a file: `bounds` holds each one's start and end, or -1 for an end that is not certain. */
export interface KnownSpans {
  bytes: Uint8Array;
  bounds: readonly number[];
}

export class Matcher {
  readonly #bounds: readonly number[];
  readonly #taken: Uint8Array;
  readonly #old: Buffer;
  readonly #new: Buffer;

  constructor(known: KnownSpans, bytes: Uint8Array) {
    this.#bounds = known.bounds;
    this.#taken = new Uint8Array(known.bounds.length / 2);
    this.#old = viewOf(known.bytes);
    this.#new = viewOf(bytes);
  }

  /** The first span from `first` to `last` whose bytes stand at `start`, or -1. Each is given once. */
  take(first: number, last: number, start: number): number {
    for (let i = Math.max(first, 0); i <= last && i < this.#taken.length; i++) {
      const length = this.lengthOf(i);
      if (this.#taken[i] || length <= 0 || start + length > this.#new.byteLength) continue;
      if (!sameBytes(this.#old, this.#bounds[2 * i], this.#new, start, length)) continue;
      this.#taken[i] = 1;
      return i;
    }
    return -1;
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
