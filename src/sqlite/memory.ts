// Text and bytes across the C boundary.
import { codeUnit } from "../base/code-units.ts";

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });
const lenientDecoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Bytes whose address is known, so that slices of them can be bound without a copy. */
export class PinnedBytes {
  /** For src/sqlite only. Never 0: SQLite would bind a null pointer as NULL, not as ''. */
  readonly address: bigint;
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes.length === 0 ? new Uint8Array(1).subarray(0, 0) : bytes;
    // Reading .buffer moves a small array off the JavaScript heap, where it could be relocated.
    const { buffer, byteOffset } = this.bytes;
    const start = Deno.UnsafePointer.of(new Uint8Array(buffer));
    this.address = Deno.UnsafePointer.value(start) + BigInt(byteOffset);
  }
}

export function cString(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text + "\0");
}

export function readCString(pointer: Deno.PointerValue): string {
  return pointer === null ? "" : Deno.UnsafePointerView.getCString(pointer);
}

const LONE_SURROGATE = /(\p{Surrogate})/u;

/**
 * UTF-8, except that half a surrogate pair (a scraped string cut inside an emoji) is kept as its
 * three bytes, as SQLite's JSON functions keep it, instead of being replaced.
 */
export function encodeText(text: string): Uint8Array {
  if (text.isWellFormed()) return encoder.encode(text);
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  text.split(LONE_SURROGATE).forEach((part, i) => {
    if (i % 2 === 0) length += encoder.encodeInto(part, bytes.subarray(length)).written;
    else {
      const unit = part.charCodeAt(0);
      bytes.set([0xed, 0x80 | unit >> 6 & 0x3f, 0x80 | unit & 0x3f], length);
      length += 3;
    }
  });
  return bytes.subarray(0, length);
}

/** Write `text` as {@link encodeText} does, given room for 3 bytes a character; returns the end. */
export function encodeTextInto(text: string, target: Uint8Array, offset: number): number {
  // Short text in the alphabets below U+0800 is copied faster by a loop than by the runtime.
  const { length } = text;
  if (length <= 96) {
    let i = 0;
    let end = offset;
    for (let unit; i < length && (unit = codeUnit(text, i)) < 0x800; i++) {
      if (unit >= 0x80) target[end++] = 0xc0 | unit >> 6;
      target[end++] = unit < 0x80 ? unit : 0x80 | unit & 0x3f;
    }
    if (i === length) return end;
  }
  if (text.isWellFormed()) {
    return offset + encoder.encodeInto(text, target.subarray(offset)).written;
  }
  const bytes = encodeText(text);
  target.set(bytes, offset);
  return offset + bytes.length;
}

export function readBytes(pointer: Deno.PointerValue, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  if (pointer !== null && length > 0) Deno.UnsafePointerView.copyInto(pointer, bytes);
  return bytes;
}

/** The reverse of {@link encodeText}. Other invalid bytes become U+FFFD. */
export function readText(pointer: Deno.PointerValue, length: number): string {
  if (pointer === null || length === 0) return "";
  // The quick read stops at a NUL; the lengths agree only if it saw all of an ASCII text.
  if (length < 1 << 16) {
    const text = Deno.UnsafePointerView.getCString(pointer);
    if (text.length === length && !text.includes("\ufffd")) return text;
  }
  const bytes = new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(pointer, length));
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return decodeWithSurrogates(bytes);
  }
}

function decodeWithSurrogates(bytes: Uint8Array): string {
  let text = "";
  let start = 0;
  for (let at = bytes.indexOf(0xed); at !== -1; at = bytes.indexOf(0xed, at + 1)) {
    if ((bytes[at + 1] & 0xe0) !== 0xa0 || (bytes[at + 2] & 0xc0) !== 0x80) continue;
    const unit = 0xd000 | (bytes[at + 1] & 0x3f) << 6 | bytes[at + 2] & 0x3f;
    text += lenientDecoder.decode(bytes.subarray(start, at)) + String.fromCharCode(unit);
    start = at + 3;
  }
  return text + lenientDecoder.decode(bytes.subarray(start));
}
