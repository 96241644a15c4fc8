import type { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS, MAX_NESTING } from "../../base/limits.ts";
import { type DataRecord, float, integer, type Value } from "../../base/value.ts";
import { excerpt, grouped } from "../../base/wording.ts";
import { EXACT_DIGITS, POWERS_OF_TEN } from "../text-numbers.ts";
import { type Input, isSpace, NEEDS_MORE, SPACE } from "./input.ts";
import { Shape } from "./json-shapes.ts";

export const QUOTE = 0x22, COMMA = 0x2c, COLON = 0x3a, ZERO = 0x30, NINE = 0x39;
export const OPEN_ARRAY = 0x5b, CLOSE_ARRAY = 0x5d, OPEN_OBJECT = 0x7b, CLOSE_OBJECT = 0x7d;
const BACKSLASH = 0x5c, PLUS = 0x2b, MINUS = 0x2d, POINT = 0x2e;

/** Python writes the last three. */
const WORDS: [string, Value][] = [
  ["null", null],
  ["true", true],
  ["false", false],
  ["NaN", NaN],
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
];

/** The memory that one record may take, and about what its parts do take, in bytes. */
const MAX_WEIGHT = 1_500_000_000;
const [OBJECT_WEIGHT, MEMBER_WEIGHT, ARRAY_WEIGHT, ITEM_WEIGHT] = [180, 80, 180, 24];

let lastWidth = 0;

/**
 * Parses JSON at the input's position, exactly, and moves past it. If the window ends first, a
 * method throws NEEDS_MORE.
 */
export class JsonParser {
  /** A key that some record has had twice. The later value wins. */
  repeatedKey: string | undefined = undefined;

  #weight = 0;

  constructor(readonly input: Input) {}

  /** The object that starts here, as a record. */
  record(): DataRecord {
    // Most likely as many as last time. An array that grows by itself keeps more in reserve.
    const values = new Array<Value>(lastWidth);
    let shape = Shape.empty();
    this.#weight = 0;
    if (this.open(CLOSE_OBJECT, 0)) {
      do {
        const { likely, size } = shape;
        this.peek();
        shape = likely !== undefined && this.#take(likely.spelling) ? likely : this.#grow(shape);
        this.#colon();
        if (shape.slot < size) this.repeatedKey = shape.key;
        values[shape.slot] = this.value(1);
      } while (this.more(CLOSE_OBJECT));
    }
    if (shape.size !== lastWidth) values.length = lastWidth = shape.size;
    return { keys: shape.keys, values };
  }

  #grow(shape: Shape): Shape {
    const grown = shape.with(this.#key(true));
    if (grown.size <= MAX_COLUMNS) return grown;
    throw this.input.error(
      this.input.position,
      `a record has more than ${grouped(MAX_COLUMNS)} keys (the limit on columns)`,
    );
  }

  /** Any value. Without `keep` it is only checked, and the result means nothing. */
  value(depth = 0, keep = true): Value {
    const byte = this.peek();
    if (byte === QUOTE) return this.#string(keep);
    if (byte >= ZERO && byte <= NINE || byte === MINUS) return this.#number();
    if (byte === OPEN_OBJECT) return this.#object(depth, keep);
    if (byte === OPEN_ARRAY) return this.#array(depth, keep);
    return this.#word();
  }

  /** One value of a record. */
  cell(): Value {
    this.#weight = 0;
    return this.value(1);
  }

  /** A member's key, and the colon after it. */
  member(): string {
    this.#weight = 0;
    const key = this.#key(true);
    this.#colon();
    return key;
  }

  #object(depth: number, keep: boolean): Value {
    const object = keep ? new Map<string, Value>() : null;
    if (keep) this.#weigh(OBJECT_WEIGHT);
    if (!this.open(CLOSE_OBJECT, depth)) return object;
    do {
      if (keep) this.#weigh(MEMBER_WEIGHT);
      const key = this.#key(keep);
      this.#colon();
      const value = this.value(depth + 1, keep);
      object?.set(key, value);
    } while (this.more(CLOSE_OBJECT));
    return object;
  }

  #array(depth: number, keep: boolean): Value {
    const array: Value[] = [];
    if (keep) this.#weigh(ARRAY_WEIGHT);
    if (!this.open(CLOSE_ARRAY, depth)) return array;
    do {
      if (keep) this.#weigh(ITEM_WEIGHT);
      const value = this.value(depth + 1, keep);
      if (keep) array.push(value);
    } while (this.more(CLOSE_ARRAY));
    return array;
  }

  #weigh(bytes: number): void {
    if ((this.#weight += bytes) <= MAX_WEIGHT) return;
    throw this.input.error(
      this.input.position,
      `one record would take over ${MAX_WEIGHT / 1e9} GB of memory (the limit). ` +
        "If it holds the records, say where with --path or --records",
    );
  }

  /** Pass an opening bracket, and tell whether anything is inside. */
  open(close: number, depth: number): boolean {
    const { input } = this;
    if (depth >= MAX_NESTING) {
      throw input.error(input.position, `nested more than ${MAX_NESTING} levels deep (the limit)`);
    }
    input.position++;
    if (this.peek() !== close) return true;
    input.position++;
    return false;
  }

  /** Pass a comma or the closing bracket, and tell whether it was a comma. */
  more(close: number): boolean {
    const byte = this.peek();
    if (byte !== COMMA && byte !== close) throw this.#expected(separators(close));
    this.input.position++;
    return byte === COMMA;
  }

  #colon(): void {
    if (this.peek() !== COLON) throw this.#expected('":"');
    this.input.position++;
  }

  #key(keep: boolean): string {
    if (this.peek() !== QUOTE) throw this.#expected("a key in double quotes");
    return this.#string(keep);
  }

  /** Pass white space, and return the byte after it, or -1. */
  peek(): number {
    const { input } = this;
    const { bytes } = input;
    for (let i = input.position; i < bytes.length; i++) {
      const byte = bytes[i];
      if (byte > SPACE || !isSpace(byte)) {
        input.position = i;
        return byte;
      }
    }
    input.position = bytes.length;
    return -1;
  }

  #take(expected: Uint8Array): boolean {
    const { bytes, position } = this.input;
    if (position + expected.length > bytes.length) return false;
    for (let i = 0; i < expected.length; i++) if (bytes[position + i] !== expected[i]) return false;
    this.input.position = position + expected.length;
    return true;
  }

  #string(keep: boolean): string {
    const { input } = this;
    const { bytes } = input;
    const start = input.position + 1;
    let bits = 0;
    let escaped = false;
    let i = start;
    for (; i < bytes.length; i++) {
      const byte = bytes[i];
      bits |= byte;
      if (byte === QUOTE) {
        input.position = i + 1;
        if (escaped) return this.#unescape(start - 1, i + 1);
        return !keep ? "" : bits < 0x80 ? input.ascii(start, i) : input.text(start, i);
      }
      if (byte === BACKSLASH) {
        escaped = true;
        i++;
      } else if (byte < SPACE) break;
    }
    input.position = Math.min(i, bytes.length);
    throw this.#expected("a closing quote");
  }

  #unescape(start: number, end: number): string {
    const quoted = this.input.text(start, end);
    try {
      return JSON.parse(quoted);
    } catch {
      throw this.input.error(start, `not JSON: ${excerpt(quoted, 40)} has a bad \\ escape`);
    }
  }

  #number(): Value {
    const { input } = this;
    const { bytes, position: start } = input;
    const negative = bytes[start] === MINUS;
    const first = negative ? start + 1 : start;
    let digits = 0;
    let point = -1;
    let i = first;
    for (; i < bytes.length; i++) {
      const byte = bytes[i];
      if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO);
      else if (byte === POINT && point < 0) point = i;
      else break;
    }
    if (i === bytes.length && !input.ended) throw NEEDS_MORE;
    const whole = (point < 0 ? i : point) - first;
    if (whole === 0 || point === i - 1 || whole > 1 && bytes[first] === ZERO) return this.#word();
    if (i < bytes.length && (bytes[i] | 0x20) === 0x65) return this.#exponent(start, i + 1);
    input.position = i;
    if (point < 0) {
      if (whole > EXACT_DIGITS) return integer(BigInt(input.ascii(start, i)));
      return negative ? 0 - digits : digits;
    }
    if (i - first > EXACT_DIGITS + 1) return floatOrText(input.ascii(start, i));
    return float((negative ? -digits : digits) / POWERS_OF_TEN[i - point - 1]);
  }

  #exponent(start: number, i: number): Value {
    const { input } = this;
    const { bytes } = input;
    if (bytes[i] === PLUS || bytes[i] === MINUS) i++;
    const first = i;
    while (i < bytes.length && bytes[i] >= ZERO && bytes[i] <= NINE) i++;
    if (i === bytes.length && !input.ended) throw NEEDS_MORE;
    if (i === first) throw this.#expected("a value");
    input.position = i;
    return floatOrText(input.ascii(start, i));
  }

  #word(): Value {
    const { input } = this;
    const { bytes, position } = input;
    for (let w = 0; w < WORDS.length; w++) {
      const word = WORDS[w][0];
      let i = 0;
      while (i < word.length && bytes[position + i] === word.charCodeAt(i)) i++;
      if (i === word.length) {
        input.position += i;
        return WORDS[w][1];
      }
      if (position + i === bytes.length && !input.ended) throw NEEDS_MORE;
    }
    throw this.#expected("a value");
  }

  #expected(what: string): InputError | typeof NEEDS_MORE {
    const { input } = this;
    return input.position >= input.bytes.length && !input.ended
      ? NEEDS_MORE
      : unexpected(input, what);
  }
}

/** A number too large for a float stays as it was typed. */
function floatOrText(text: string): Value {
  const value = Number(text);
  return Number.isFinite(value) ? float(value) : text;
}

export function separators(close: number): string {
  return `"," or "${String.fromCharCode(close)}"`;
}

/** The rest of the line at the input's position, in quotes, for a message. */
export function upcoming(input: Input): string {
  const { position, bytes } = input;
  const [line] = input.text(position, Math.min(position + 120, bytes.length)).split(/[\r\n]/);
  return line === "" ? "the end of the line" : `"${excerpt(line, 30)}"`;
}

export function unexpected(input: Input, what: string): InputError {
  const { bytes, position } = input;
  const afterComma = bytes.subarray(0, position).findLast((byte) => !isSpace(byte)) === COMMA;
  if (afterComma && (bytes[position] === CLOSE_ARRAY || bytes[position] === CLOSE_OBJECT)) {
    return input.error(position, "not JSON: there is a comma after the last item");
  }
  const found = input.position < input.bytes.length ? upcoming(input) : "the end of the file";
  return input.error(input.position, `not JSON: expected ${what}, but found ${found}`);
}
