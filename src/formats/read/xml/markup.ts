// Finds where XML markup begins and ends, without checking it.
import { Buffer } from "node:buffer";
import { type Input, isSpace } from "../input.ts";

export const [OPEN, CLOSE, SLASH, BANG, QUERY, DOUBLE, SINGLE] = Buffer.from("<>/!?\"'");
const ENCLOSURES = [["<!--", "-->"], ["<![CDATA[", "]]>"], ["<?", "?>"]];
/** What a DOCTYPE's brackets may hold. */
const DOCTYPE =
  /^<!DOCTYPE(?:[^"'[>]|"[^"]*"|'[^']*'|\[(?:<!--[^]*?-->|"[^"]*"|'[^']*'|<(?!!--)|[^"'<\]])*\])*>/;
const MAX_DOCTYPE_BYTES = 1 << 18;

/** Of a file that is wholly in memory. */
export class Markup {
  readonly bytes: Uint8Array;

  constructor(readonly input: Input) {
    this.bytes = input.bytes;
  }

  has(text: string, start: number): boolean {
    for (let i = 0; i < text.length; i++) {
      if (this.bytes[start + i] !== text.charCodeAt(i)) return false;
    }
    return true;
  }

  /** Whether a DOCTYPE has brackets, in which it may give entities their meanings. */
  declaresEntities(): boolean {
    for (let i = this.input.position; (i = this.bytes.indexOf(OPEN, i)) >= 0; i = this.after(i)) {
      if (this.has("<!DOCTYPE", i)) return this.input.text(i, this.after(i)).includes("[");
      if (this.nameEnd(i) > i + 1) break;
    }
    return false;
  }

  /** Of the opening tag at `start`. Any other markup has an empty name. */
  nameEnd(start: number): number {
    const { bytes } = this;
    let i = start + 1;
    if (bytes[i] === BANG || bytes[i] === QUERY) return i;
    while (i < bytes.length && !endsName(bytes[i])) i++;
    return i;
  }

  afterElement(start: number): number {
    const { bytes } = this;
    for (let depth = 0, i = start; (i = this.bytes.indexOf(OPEN, i)) >= 0;) {
      const kind = bytes[i + 1];
      i = this.after(i);
      if (kind === SLASH) depth--;
      else if (kind !== BANG && kind !== QUERY && bytes[i - 2] !== SLASH) depth++;
      if (depth === 0) return i;
    }
    return bytes.length;
  }

  /** The end of the tag, comment or the like at `start`; of the file, if it never ends. */
  after(start: number): number {
    const { bytes } = this;
    if (bytes[start + 1] === BANG || bytes[start + 1] === QUERY) return this.#afterEnclosure(start);
    for (let i = start, quote = 0; i < bytes.length; i++) {
      const byte = bytes[i];
      if (quote !== 0) quote = byte === quote ? 0 : quote;
      else if (byte === DOUBLE || byte === SINGLE) quote = byte;
      else if (byte === CLOSE) return i + 1;
    }
    return bytes.length;
  }

  #afterEnclosure(start: number): number {
    const { bytes, input } = this;
    if (this.has("<!DOCTYPE", start)) {
      const head = input.ascii(start, Math.min(start + MAX_DOCTYPE_BYTES, bytes.length));
      return start + (DOCTYPE.exec(head)?.[0].length ?? bytes.length - start);
    }
    const [open, close] = ENCLOSURES.find(([open]) => this.has(open, start)) ?? [];
    if (open === undefined || close === undefined) return bytes.length;
    for (let i = start + open.length; (i = this.bytes.indexOf(close.charCodeAt(0), i)) >= 0; i++) {
      if (this.has(close, i)) return i + close.length;
    }
    return bytes.length;
  }
}

export function endsName(byte: number): boolean {
  return isSpace(byte) || byte === CLOSE || byte === SLASH;
}
