// Parses the elements that programs write straight from their bytes, several times faster than the
// library. It gives up on anything else, errors included.
import { type Input, isSpace, LF, SPACE } from "../input.ts";
import { type Element, isNamespace } from "./elements.ts";

const [OPEN, CLOSE, SLASH, BANG, EQUALS, DOUBLE, SINGLE, AMPERSAND, BRACKET] = [..."<>/!=\"'&]"]
  .map((character) => character.charCodeAt(0));
const CDATA = "<![CDATA[";
const MAX_DEPTH = 100;
const MAX_ELEMENTS = 100_000;
/** Past this length, text is searched and checked by the runtime's own routines. */
const SHORT_TEXT = 128;

/** 2 for the bytes that begin a name, and 1 for those that only go on with one. */
const IN_NAME = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return /[a-z_:]/i.test(character) ? 2 : /[\d.-]/.test(character) ? 1 : 0;
});

// deno-lint-ignore no-control-regex
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const REFERENCE = /&(?:(amp|lt|gt|quot|apos);|#(\d{1,7}|x[\da-fA-F]{1,6});)?/g;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** For XML 1.0 with no entities of its own. */
export class QuickParser {
  /** After `element`: where it ended. */
  at = 0;
  readonly #bytes: Uint8Array;
  #allowance = 0;

  constructor(readonly input: Input) {
    this.#bytes = input.bytes;
  }

  /** The element that begins at `start`. Undefined if it is unusual. */
  element(start: number): Element | undefined {
    this.at = start;
    this.#allowance = MAX_ELEMENTS;
    return this.#element(0);
  }

  #element(depth: number): Element | undefined {
    const bytes = this.#bytes;
    const nameStart = ++this.at;
    const name = this.#name();
    if (name === "" || depth > MAX_DEPTH || --this.#allowance < 0) return undefined;
    const element: Element = { name, attributes: [], children: [], content: [], line: 0 };
    if (!this.#attributes(element)) return undefined;
    if (bytes[this.at++] === SLASH) return bytes[this.at++] === CLOSE ? element : undefined;
    while (bytes[this.at] !== OPEN || bytes[this.at + 1] !== SLASH) {
      const part = bytes[this.at] !== OPEN
        ? this.#text(OPEN)
        : bytes[this.at + 1] === BANG
        ? this.#cdata()
        : this.#element(depth + 1);
      if (part === undefined) return undefined;
      element.content.push(part);
      if (typeof part !== "string") element.children.push(part);
    }
    this.at += 2;
    for (let i = 0; i < name.length; i++) if (bytes[this.at++] !== bytes[nameStart + i]) return;
    return bytes[this.at++] === CLOSE ? element : undefined;
  }

  #name(): string {
    const bytes = this.#bytes;
    const start = this.at;
    if (IN_NAME[bytes[start]] !== 2) return "";
    while (IN_NAME[bytes[++this.at]] > 0);
    return this.input.ascii(start, this.at);
  }

  /** Stops at the `>` or `/` that ends the tag. */
  #attributes(element: Element): boolean {
    const bytes = this.#bytes;
    for (const names: string[] = [];;) {
      const before = this.at;
      while (isSpace(bytes[this.at])) this.at++;
      if (bytes[this.at] === CLOSE || bytes[this.at] === SLASH) return true;
      const name = this.at > before ? this.#name() : "";
      const quote = bytes[this.at + 1];
      if (name === "" || name === "__proto__" || names.includes(name) || names.push(name) > 500) {
        return false;
      }
      if (bytes[this.at] !== EQUALS || quote !== DOUBLE && quote !== SINGLE) return false;
      this.at += 2;
      const value = this.#text(quote);
      if (value === undefined) return false;
      this.at++;
      if (!isNamespace(name)) element.attributes.push([name, value]);
    }
  }

  /** Stops at `stop`, which is a quote for an attribute's value. */
  #text(stop: number): string | undefined {
    const bytes = this.#bytes;
    const start = this.at;
    const limit = Math.min(start + SHORT_TEXT, bytes.length);
    let i = start;
    for (; i < limit; i++) {
      const byte = bytes[i];
      if (byte === stop) return this.input.ascii(start, this.at = i);
      const isOdd = byte < SPACE ? byte !== LF || stop !== OPEN : byte > 0x7f;
      if (isOdd || byte === AMPERSAND || byte === OPEN || byte === BRACKET) break;
    }
    const end = this.#bytes.indexOf(stop, i);
    if (end < 0) return undefined;
    let text = checked(this.input.text(start, this.at = end));
    if (text === undefined || text.includes(stop === OPEN ? "]]>" : "<")) return undefined;
    if (stop !== OPEN) text = text.replace(/[\t\n]/g, " ");
    return text.includes("&") ? resolved(text) : text;
  }

  #cdata(): string | undefined {
    const { input } = this;
    const start = this.at + CDATA.length;
    if (start > this.#bytes.length || input.ascii(this.at, start) !== CDATA) return undefined;
    let end = start;
    for (; (end = this.#bytes.indexOf(BRACKET, end)) >= 0; end++) {
      if (this.#bytes[end + 1] !== BRACKET || this.#bytes[end + 2] !== CLOSE) continue;
      this.at = end + 3;
      return checked(input.text(start, end));
    }
  }
}

function checked(text: string): string | undefined {
  if (FORBIDDEN.test(text)) return undefined;
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

function resolved(text: string): string | undefined {
  let isSound = true;
  const result = text.replace(REFERENCE, (_, name: string | undefined, digits = "0") => {
    if (name !== undefined) return ENTITIES[name];
    const point = Number(`0${digits}`);
    const character = point <= 0x10ffff ? String.fromCodePoint(point) : "\0";
    isSound &&= !FORBIDDEN.test(character) && character.isWellFormed();
    return character;
  });
  return isSound ? result : undefined;
}
