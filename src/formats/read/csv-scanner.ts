import { InputError } from "../../base/errors.ts";
import { CR, type Input, isSpace, LF, SPACE, TAB } from "./input.ts";

export interface Dialect {
  delimiter: string;
  /** One ASCII character, or none. */
  quote: string;
  /** Spaces after a delimiter are layout, as in `a, b, c`. */
  padded: boolean;
}

/** A quoted cell has no end. */
export class UnclosedQuoteError extends InputError {}

const encoder = new TextEncoder();

/** Splits CSV into rows of byte ranges, so that a cell need not become a string. */
export class CsvScanner {
  /** What the offsets refer to. These four arrays may be replaced by any call of `next`. */
  bytes: Uint8Array;
  /** Each cell's text, without the quotes around it. */
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  /** 1 where the range holds doubled quotes, and so is not yet the cell's text. */
  escaped: Uint8Array = new Uint8Array(16);
  /** The number of cells. An empty line has one. */
  count = 0;
  /** Where the row begins. */
  start = 0;
  /** The row ended with a line ending, and not with the file. */
  terminated = false;
  /** Some cell had text after its closing quote, and was taken as typed. */
  strayQuotes = false;

  readonly #input: Input;
  readonly #delimiter: Uint8Array;
  readonly #quote: number;
  readonly #padded: boolean;

  constructor(input: Input, readonly dialect: Dialect) {
    this.#input = input;
    this.bytes = input.bytes;
    this.#delimiter = encoder.encode(dialect.delimiter);
    this.#quote = dialect.quote === "" ? -1 : dialect.quote.charCodeAt(0);
    this.#padded = dialect.padded;
  }

  /** Scan the next row, blank or not. Returns false at the end. */
  next(): boolean {
    for (const input = this.#input;; input.refill(". Is a quote not closed?")) {
      if (input.position < input.bytes.length) {
        if (this.#scan()) return true;
      } else if (input.ended) return false;
    }
  }

  text(cell: number): string {
    const { bytes } = this;
    const start = this.starts[cell];
    const end = this.ends[cell];
    let bits = 0;
    for (let i = start; i < end; i++) bits |= bytes[i];
    const text = bits < 0x80 ? this.#input.ascii(start, end) : this.#input.text(start, end);
    const { quote } = this.dialect;
    return this.escaped[cell] ? text.split(quote + quote).join(quote) : text;
  }

  /** Whether the cells from this one on are all empty. */
  emptyFrom(cell: number): boolean {
    for (let i = cell; i < this.count; i++) if (this.ends[i] > this.starts[i]) return false;
    return true;
  }

  /** Whether the line is nothing but white space. */
  onlySpace(): boolean {
    if (this.count > 1 || this.starts[0] > this.start) return false;
    for (let i = this.starts[0]; i < this.ends[0]; i++) if (!isSpace(this.bytes[i])) return false;
    return true;
  }

  /** Returns false, having passed nothing, if the window ends inside the row. */
  #scan(): boolean {
    const input = this.#input;
    const bytes = this.bytes = input.bytes;
    const { length } = bytes;
    const delimiter = this.#delimiter[0];
    const width = this.#delimiter.length;
    const quote = this.#quote;
    const padded = this.#padded;
    // Most bytes of most cells are above all three that can end one.
    const highest = Math.max(delimiter, CR);
    let i = this.start = input.position;
    let count = 0;
    for (;; i += width) {
      if (count === this.starts.length) this.#grow();
      if (padded && count > 0) { while (i < length && bytes[i] === SPACE) i++; }
      const start = i;
      let quoted = false;
      if (i < length && bytes[i] === quote) {
        i = this.#scanQuoted(count, i);
        if (i < 0) return false;
        quoted = this.ends[count] >= 0;
      }
      let byte = -1;
      for (; i < length; i++) {
        byte = bytes[i];
        if (byte > highest) continue;
        if (byte === delimiter && (width === 1 || this.#delimiterAt(i))) break;
        if (byte === LF || byte === CR) break;
      }
      if (!quoted) {
        this.starts[count] = start;
        this.ends[count] = i;
        this.escaped[count] = 0;
      }
      count++;
      if (i === length && !input.ended) return false;
      if (i === length || byte !== delimiter) break;
    }
    this.count = count;
    this.terminated = i < length;
    // Where the window ends between CR and LF, the LF is later read as an empty line.
    if (i + 1 < length && bytes[i] === CR && bytes[i + 1] === LF) i++;
    input.position = Math.min(i + 1, length);
    return true;
  }

  /**
   * Fill in the cell whose quote opens at `open`, and return the offset after it, or -1 for more
   * input. A cell such as `"Weird Al" Yankovic` is not a quoted one: its end is set to -1.
   */
  #scanQuoted(cell: number, open: number): number {
    const { bytes, ended } = this.#input;
    const { length } = bytes;
    const quote = this.#quote;
    let escaped = 0;
    let close = open + 1;
    for (;; close += 2) {
      while (close < length && bytes[close] !== quote) close++;
      if (close + 1 >= length || bytes[close + 1] !== quote) break;
      escaped = 1;
    }
    if (close >= length) return ended ? this.#unclosed(open) : -1;
    const delimiter = this.#delimiter[0];
    let i = close + 1;
    while (i < length && bytes[i] !== delimiter && (bytes[i] === SPACE || bytes[i] === TAB)) i++;
    if (!ended && (i === length || bytes[i] === delimiter && i + this.#delimiter.length > length)) {
      return -1;
    }
    this.starts[cell] = open + 1;
    this.ends[cell] = close;
    this.escaped[cell] = escaped;
    if (i === length || this.#delimiterAt(i) || bytes[i] === LF || bytes[i] === CR) return i;
    // Across lines, this is more likely the opening quote of a later cell than the end of this one.
    if (bytes.subarray(open, close).some((byte) => byte === LF || byte === CR)) {
      this.#unclosed(open);
    }
    this.strayQuotes = true;
    this.ends[cell] = -1;
    return i;
  }

  #unclosed(open: number): never {
    throw new UnclosedQuoteError(
      `line ${this.#input.lineAt(open)}: a quote opens here and never closes. ` +
        `If quotes are ordinary text in this file, use --quotechar ''`,
    );
  }

  #delimiterAt(offset: number): boolean {
    const delimiter = this.#delimiter;
    for (let i = 0; i < delimiter.length; i++) {
      if (this.bytes[offset + i] !== delimiter[i]) return false;
    }
    return true;
  }

  #grow(): void {
    const { starts, ends, escaped } = this;
    (this.starts = new Int32Array(starts.length * 2)).set(starts);
    (this.ends = new Int32Array(starts.length * 2)).set(ends);
    (this.escaped = new Uint8Array(starts.length * 2)).set(escaped);
  }
}
