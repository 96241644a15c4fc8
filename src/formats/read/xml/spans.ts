// Lets `history` pass over the XML records that have not changed. All that lies between records
// goes through the library's parser, in order, and so does any record that is not plain.
import type { Note } from "../../../base/errors.ts";
import type { DataRecord } from "../../../base/value.ts";
import { type Input, isSpace } from "../input.ts";
import { recordMaker } from "../list.ts";
import type { BufferReader, Spans } from "../reader.ts";
import { type Element, ElementParser } from "./elements.ts";
import { endsName, Markup, OPEN } from "./markup.ts";
import { QuickParser } from "./quick.ts";
import { fieldsOf } from "./values.ts";

/** A span is one whole element. */
export class XmlSpanReader implements BufferReader, Spans {
  readonly bytes: Uint8Array;
  readonly layout: string;
  end = -1;
  readonly #input: Input;
  readonly #markup: Markup;
  readonly #quick: QuickParser | undefined;
  readonly #parser: ElementParser;
  readonly #note: Note | undefined;
  readonly #recordOf = recordMaker(this);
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
    const markup = this.#markup = new Markup(input);
    this.#note = note;
    this.#parser = new ElementParser(
      path,
      (line) => input.lineAt(this.#written.offset) + line - this.#written.line,
    );
    // The version of XML decides which characters are allowed, and which end a line.
    const declares = markup.has("<?xml", input.position);
    this.layout = `xml ${declares ? input.text(input.position, markup.after(input.position)) : ""}`;
    if (!/version\s*=\s*.(?!1\.0.\W)\d/.test(this.layout)) this.#quick = new QuickParser(input);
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
      const nameEnd = this.#markup.nameEnd(start);
      if (nameEnd > start + 1 && this.#parser.wants(input.text(start + 1, nameEnd))) {
        if (this.#parser.depth > 0) this.#sibling = bytes.subarray(start, nameEnd);
        return this.#recordStart = start;
      }
      this.#writeTo(this.#markup.after(start));
    }
    this.#close();
    return -1;
  }

  skipTo(end: number): void {
    // The parser must see the root. It must also see what ends any text before the first of a run
    // of records, or that text would join the text after the run.
    if (this.#startsRun) {
      const start = this.#recordStart;
      this.#write(`${this.#input.text(start, this.#markup.nameEnd(start))}/>`);
      if (this.#parser.finished.pop() === undefined) this.#close();
      this.#startsRun = false;
    }
    this.#input.position = end;
  }

  next(): DataRecord | null {
    const start = this.nextStart();
    const element = start < 0 ? undefined : this.#element(start);
    return element ? this.#recordOf(fieldsOf(element)) : null;
  }

  #element(start: number): Element | undefined {
    let element = this.#quick?.element(start);
    if (element) this.skipTo(this.end = this.#quick!.at);
    else {
      this.#writeTo(this.end = this.#markup.afterElement(start));
      this.#startsRun = false;
      if (!(element = this.#parser.finished.pop())) this.#close();
    }
    return element;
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
    if (end > input.position) this.#write(...input.slices(input.position, end));
    input.position = end;
  }

  #write(...texts: string[]): void {
    this.#written = { offset: this.#input.position, line: this.#parser.line };
    for (const text of texts) this.#parser.write(text);
  }

  #isSiblingAt(start: number): boolean {
    const { bytes } = this;
    const sibling = this.#sibling;
    if (sibling === undefined) return false;
    for (let i = 0; i < sibling.length; i++) if (bytes[start + i] !== sibling[i]) return false;
    return endsName(bytes[start + sibling.length]);
  }
}
