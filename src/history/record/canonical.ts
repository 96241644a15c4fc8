// Some of a record's fields as the JSON that git-history hashes: compact, sorted and ASCII.
import { codeUnit } from "../../base/code-units.ts";
import { compareCodePoints, jsonString, jsonText } from "../../base/json-text.ts";
import { sha1 } from "../../base/sha1.ts";
import type { Value } from "../../base/value.ts";

export interface Field {
  /** The key, made safe as a column's name. */
  name: string;
  /** Its place among the record's values. */
  at: number;
}

const STYLE = { compact: true, sortKeys: true, ascii: true };
const [QUOTE, BACKSLASH, LETTER_U] = [0x22, 0x5c, 0x75];
const encoder = new TextEncoder();
const HEX_DIGITS = encoder.encode("0123456789abcdef");

// Written as bytes, because joining strings took longer than hashing them.
let buffer = new Uint8Array(1 << 12);

export class Canonical {
  readonly #places: number[];
  /** What stands before each value, and then after the last. */
  readonly #joints: Uint8Array[];

  constructor(fields: readonly Field[]) {
    const sorted = fields.toSorted((a, b) => compareCodePoints(a.name, b.name));
    const keys = sorted.map(({ name }, i) => `${i ? "," : "{"}${jsonString(name, true)}:`);
    this.#places = sorted.map(({ at }) => at);
    this.#joints = [...keys, keys.length > 0 ? "}" : "{}"].map((text) => encoder.encode(text));
  }

  text(values: readonly Value[]): string {
    return new TextDecoder().decode(this.#bytes(values));
  }

  sha1(values: readonly Value[]): string {
    return sha1(this.#bytes(values));
  }

  #bytes(values: readonly Value[]): Uint8Array {
    let end = 0;
    for (let i = 0; i < this.#places.length; i++) {
      end = putValue(values[this.#places[i]], putBytes(this.#joints[i], end));
    }
    end = putBytes(this.#joints[this.#places.length], end);
    return buffer.subarray(0, end);
  }
}

/** Each of these writes at `start`, and returns the end. */
function putBytes(bytes: Uint8Array, start: number): number {
  const target = reserve(start + bytes.length);
  for (let i = 0; i < bytes.length; i++) target[start + i] = bytes[i];
  return start + bytes.length;
}

function putValue(value: Value, start: number): number {
  if (typeof value === "string") return putText(value, start);
  if (Array.isArray(value)) return putArray(value, start);
  return value instanceof Map ? putObject(value, start) : putAscii(jsonText(value, STYLE), start);
}

function putArray(items: readonly Value[], start: number): number {
  let end = putAscii("[", start);
  for (let i = 0; i < items.length; i++) end = putValue(items[i], i ? putAscii(",", end) : end);
  return putAscii("]", end);
}

function putObject(object: Map<string, Value>, start: number): number {
  const keys = [...object.keys()].sort(compareCodePoints);
  let end = putAscii("{", start);
  for (let i = 0; i < keys.length; i++) {
    end = putText(keys[i], i ? putAscii(",", end) : end);
    end = putValue(object.get(keys[i])!, putAscii(":", end));
  }
  return putAscii("}", end);
}

function putText(value: string, start: number): number {
  const { length } = value;
  const target = reserve(start + length + 2);
  for (let i = 0; i < length; i++) {
    const unit = codeUnit(value, i);
    if (unit < 0x20 || unit > 0x7e || unit === QUOTE || unit === BACKSLASH) {
      return putEscaped(JSON.stringify(value), start);
    }
    target[start + 1 + i] = unit;
  }
  target[start] = target[start + 1 + length] = QUOTE;
  return start + length + 2;
}

/** JSON text, with `\u` escapes for all that is not ASCII. */
function putEscaped(json: string, start: number): number {
  let end = start;
  for (let i = 0, { length } = json, target = reserve(end); i < length; i++) {
    if (end + 6 > target.length) target = reserve(end + 6);
    const unit = codeUnit(json, i);
    if (unit < 0x7f) target[end++] = unit;
    else {
      target[end++] = BACKSLASH;
      target[end++] = LETTER_U;
      for (let shift = 12; shift >= 0; shift -= 4) target[end++] = HEX_DIGITS[unit >> shift & 15];
    }
  }
  return end;
}

function putAscii(text: string, start: number): number {
  const { length } = text;
  const target = reserve(start + length);
  for (let i = 0; i < length; i++) target[start + i] = codeUnit(text, i);
  return start + length;
}

function reserve(length: number): Uint8Array {
  if (length > buffer.length) buffer = new Uint8Array(buffer.buffer.transfer(length * 2));
  return buffer;
}
