// Lets `history` pass over the XML records that have not changed. This file only finds where markup
// begins and ends; every byte that is not passed over still goes through the parser, in order.
import { Buffer } from "node:buffer";
import type { Note } from "../../../base/errors.ts";
import type { DataRecord } from "../../../base/value.ts";
import { type Input, isSpace } from "../input.ts";
import { ListReader, type Located } from "../list.ts";
import type { BufferReader, Spans } from "../reader.ts";
import { ElementParser } from "./elements.ts";
import { fieldsOf } from "./values.ts";

const [OPEN, CLOSE, SLASH, BANG, QUERY, DOUBLE, SINGLE] = Buffer.from("<>/!?\"'");
const ENCLOSURES = [["<!--", "-->"], ["<![CDATA[", "]]>"], ["<?", "?>"]];

/** With a DOCTYPE, what an element means may depend on the entities declared there. */
export function canHaveSpans({ bytes, ended }: Input): boolean {
  return ended && !bufferOf(bytes).includes("<!DOCTYPE");
}

function bufferOf({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}

/** A span is one whole element. */
export class XmlSpanReader implements BufferReader, Spans {
  readonly bytes: Uint8Array;
  readonly layout: string;
  end = -1;
  readonly #input: Input;
  readonly #buffer: Buffer;
  readonly #parser: ElementParser;
  readonly #note: Note | undefined;
  readonly #records = new ListReader(this.#located());
  /** The name in the last record's tag, until the parser has seen something else. */
  #sibling: Uint8Array | undefined;
  #startsRun = true;
  #recordStart = -1;
  /** The parser's own count of lines leaves out what was passed over. */
  #written = { offset: 0, line: 1 };
  #closed = false;

  constructor(
    input: Input,
    path: string,
    note?: Note,
  ) {
    this.#input = input;
    this.bytes = input.bytes;
    this.#buffer = bufferOf(input.bytes);
    this.#note = note;
    this.#parser = new ElementParser(
      path,
      (line) => input.lineAt(this.#written.offset) + line - this.#written.line,
    );
    // The version of XML decides which characters are allowed, and which end a line.
    const declares = this.#has("<?xml", input.position);
    this.layout = `xml ${declares ? input.text(input.position, this.#after(input.position)) : ""}`;
  }

  get spans(): Spans {
    return this;
  }

  get line(): number {
    return this.#input.lineAt(Math.max(this.#recordStart, 0));
  }

  nextStart(): number {
    const { bytes } = this;
    const input = this.#input;
    let start = input.position;
    while (isSpace(bytes[start])) start++;
    if (this.#isSiblingAt(start)) return this.#recordStart = input.position = start;
    this.#sibling = undefined;
    this.#startsRun = true;
    while ((start = bytes.indexOf(OPEN, input.position)) >= 0) {
      this.#writeTo(start);
      const nameEnd = this.#nameEnd(start);
      if (nameEnd > start + 1 && this.#parser.wants(input.text(start + 1, nameEnd))) {
        if (this.#parser.depth > 0) this.#sibling = bytes.subarray(start, nameEnd);
        return this.#recordStart = start;
      }
      this.#writeTo(this.#after(start));
    }
    this.#close();
    return -1;
  }

  skipTo(end: number): void {
    // The parser must see the root. It must also see what ends any text before the first of a run
    // of records, or that text would join the text after the run.
    if (this.#startsRun) this.next();
    else this.#input.position = end;
  }

  next(): DataRecord | null {
    return this.#records.next();
  }

  *#located(): Generator<Located> {
    for (let start; (start = this.nextStart()) >= 0;) {
      this.#writeTo(this.end = this.#afterElement(start));
      this.#startsRun = false;
      const element = this.#parser.finished.pop();
      if (element === undefined) return this.#close();
      yield { fields: fieldsOf(element), line: () => this.line };
    }
  }

  #close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#writeTo(this.bytes.length);
    this.#parser.close();
    if (this.#recordStart < 0) this.#parser.reportNoRecords(this.#note);
  }

  #writeTo(end: number): void {
    const input = this.#input;
    if (end === input.position) return;
    this.#written = { offset: input.position, line: this.#parser.line };
    this.#parser.write(input.text(input.position, input.position = end));
  }

  #isSiblingAt(start: number): boolean {
    const { bytes } = this;
    const sibling = this.#sibling;
    if (sibling === undefined) return false;
    for (let i = 0; i < sibling.length; i++) if (bytes[start + i] !== sibling[i]) return false;
    return endsName(bytes[start + sibling.length]);
  }

  /** Of the opening tag at `start`. Any other markup has an empty name. */
  #nameEnd(start: number): number {
    const { bytes } = this;
    let i = start + 1;
    if (bytes[i] === BANG || bytes[i] === QUERY) return i;
    while (i < bytes.length && !endsName(bytes[i])) i++;
    return i;
  }

  #afterElement(start: number): number {
    const { bytes } = this;
    for (let depth = 0, i = start; (i = bytes.indexOf(OPEN, i)) >= 0;) {
      const kind = bytes[i + 1];
      i = this.#after(i);
      if (kind === SLASH) depth--;
      else if (kind !== BANG && kind !== QUERY && bytes[i - 2] !== SLASH) depth++;
      if (depth === 0) return i;
    }
    return bytes.length;
  }

  /** The end of the tag, comment or the like at `start`; of the file, if it never ends. */
  #after(start: number): number {
    const { bytes } = this;
    if (bytes[start + 1] === BANG || bytes[start + 1] === QUERY) {
      const [open, close] = ENCLOSURES.find(([open]) => this.#has(open, start)) ?? [];
      const end = open ? this.#buffer.indexOf(close!, start + open.length) : -1;
      return end < 0 ? bytes.length : end + close!.length;
    }
    for (let i = start, quote = 0; i < bytes.length; i++) {
      const byte = bytes[i];
      if (quote !== 0) quote = byte === quote ? 0 : quote;
      else if (byte === DOUBLE || byte === SINGLE) quote = byte;
      else if (byte === CLOSE) return i + 1;
    }
    return bytes.length;
  }

  #has(text: string, start: number): boolean {
    return this.#buffer.toString("latin1", start, start + text.length) === text;
  }
}

function endsName(byte: number): boolean {
  return isSpace(byte) || byte === CLOSE || byte === SLASH;
}
