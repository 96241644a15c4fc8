import { InputError } from "../../base/errors.ts";
import { CR, type Input, isSpace, LF, SPACE, TAB } from "./input.ts";
import { firstMark, fourOf, marksBelow, marksEqual } from "./words.ts";

export interface Dialect {
  delimiter: string;
  /** One ASCII character, or none. */
  quote: string;
  /** Spaces after a delimiter are layout, as in `a, b, c`. */
  padded: boolean;
  /** One ASCII character that makes the quote, delimiter or line ending after it text. */
  escape?: string;
  /** Lines end in LF, so a CR without one is odd. */
  endsInLf?: boolean;
}

// What may be odd about a row. Each is a bit of `CsvScanner.oddities`.
/** A cell has text after its closing quote, and was taken as typed. */
export const STRAY_QUOTE = 1;
/** A cell begins with spaces and a quote. */
export const SPACED_QUOTE = 2;
/** A quoted cell holds a line ending, a tab or another control character. */
export const QUOTED_CONTROL = 4;
/** The row ends in a CR alone, unlike the header. */
export const LONE_CR = 8;

/** Ways to read one row that its file's dialect does not fit. */
export type Leniency = "backslash" | "spaces" | "cr";

const DOUBLED = 1, ESCAPED = 2;
const BACKSLASH = 0x5c;
/** DOS ends a file with it. */
export const CONTROL_Z = 0x1a;

/** A quoted cell has no end. */
export class UnclosedQuoteError extends InputError {}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Splits CSV into rows of byte ranges, so that a cell need not become a string. */
export class CsvScanner {
  /** What the offsets refer to. These four arrays may be replaced by any call of `next`. */
  bytes: Uint8Array;
  /** Each cell's text, without the quotes around it. */
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  /** Not 0 where the range holds doubled quotes or escapes, and so is not yet the cell's text. */
  escaped: Uint8Array = new Uint8Array(16);
  /** The number of cells. An empty line has one. */
  count = 0;
  /** Where the row begins. */
  start = 0;
  /** The row ended with a line ending, and not with the file. */
  terminated = false;
  oddities = 0;

  readonly #input: Input;
  readonly #delimiter: Uint8Array;
  readonly #quote: number;
  readonly #padded: boolean;
  readonly #givenEscape: number;
  #escape: number;
  #mayBePlain: boolean;
  #leniency: Leniency | undefined = undefined;

  constructor(input: Input, readonly dialect: Dialect) {
    this.#input = input;
    this.bytes = input.bytes;
    this.#delimiter = encoder.encode(dialect.delimiter);
    this.#quote = dialect.quote === "" ? -1 : dialect.quote.charCodeAt(0);
    this.#padded = dialect.padded;
    this.#escape = this.#givenEscape = dialect.escape ? dialect.escape.charCodeAt(0) : -1;
    this.#mayBePlain = this.#delimiter.length === 1 && !dialect.escape && !dialect.padded;
  }

  /** Scan the next row, blank or not. Returns false at the end. */
  next(): boolean {
    for (const input = this.#input;; input.refill(". Is a quote not closed?")) {
      if (input.position < input.bytes.length) {
        if (this.#mayBePlain && this.#scanPlain() || this.#scan()) return true;
      } else if (input.ended) return false;
    }
  }

  /** Scan the current row, or the one that could not be scanned, once more. */
  again(leniency?: Leniency): void {
    this.#input.position = this.start;
    this.#leniency = leniency;
    this.#escape = leniency === "backslash" ? BACKSLASH : this.#givenEscape;
    const mayBePlain = this.#mayBePlain;
    this.#mayBePlain = false;
    try {
      this.next();
    } finally {
      this.#mayBePlain = mayBePlain;
      this.#leniency = undefined;
      this.#escape = this.#givenEscape;
    }
  }

  text(cell: number): string {
    if (this.escaped[cell] & ESCAPED) {
      const copy = new Uint8Array(this.ends[cell] - this.starts[cell]);
      return decoder.decode(copy.subarray(0, this.#unescape(cell, copy, 0)));
    }
    const { bytes } = this;
    const start = this.starts[cell];
    const end = this.ends[cell];
    let bits = 0;
    for (let i = start; i < end; i++) bits |= bytes[i];
    const text = bits < 0x80 ? this.#input.ascii(start, end) : this.#input.text(start, end);
    const { quote } = this.dialect;
    return this.escaped[cell] ? text.split(quote + quote).join(quote) : text;
  }

  /** Turn an escaped cell's bytes into its text where they stand, and return their new end. */
  unescapeInPlace(cell: number): number {
    const end = this.#unescape(cell, this.bytes, this.starts[cell]);
    // Lines are counted later, so no line ending may be left behind twice.
    this.bytes.fill(SPACE, end, this.ends[cell]);
    return end;
  }

  #unescape(cell: number, target: Uint8Array, at: number): number {
    const { bytes } = this;
    const end = this.ends[cell];
    const quote = this.escaped[cell] & DOUBLED ? this.#quote : -1;
    // A row that was scanned leniently has backslashes, though the dialect has no escape.
    const given = this.#givenEscape < 0 ? BACKSLASH : this.#givenEscape;
    const escape = this.escaped[cell] & ESCAPED ? given : -1;
    for (let i = this.starts[cell]; i < end; i++) {
      const byte = bytes[i];
      if (byte === quote || byte === escape && i + 1 < end && this.#escapes(i, escape)) i++;
      target[at++] = bytes[i];
    }
    return at;
  }

  /** Before any other character, an escape is text, as in `C:\data`. */
  #escapes(offset: number, escape: number): boolean {
    const next = this.bytes[offset + 1];
    return next === escape || next === this.#quote || next === this.#delimiter[0] || next === LF;
  }

  /** Whether the cells from this one on are all empty. */
  emptyFrom(cell: number): boolean {
    for (let i = cell; i < this.count; i++) if (this.ends[i] > this.starts[i]) return false;
    return true;
  }

  /** Whether they hold nothing but white space. */
  blankFrom(cell: number): boolean {
    for (let i = cell; i < this.count; i++) {
      if (!this.bytes.subarray(this.starts[i], this.ends[i]).every(isSpace)) return false;
    }
    return true;
  }

  /** Whether the line is nothing but white space and control characters. */
  onlySpace(): boolean {
    if (this.count > 1 || this.starts[0] > this.start) return false;
    for (let i = this.starts[0]; i < this.ends[0]; i++) if (this.bytes[i] > SPACE) return false;
    return true;
  }

  /** As `#scan`, and twice as fast. Gives up on any row that needs thought, or ends the window. */
  #scanPlain(): boolean {
    const input = this.#input;
    const { view } = input;
    const { starts, ends, escaped } = this;
    const delimiter = this.#delimiter[0];
    const quote = this.#quote;
    const lastWord = input.bytes.length - 8;
    let i = input.position;
    for (let count = 0; count < starts.length && i <= lastWord; i++) {
      const first = view.getUint8(i);
      if (first === SPACE) return false;
      const isQuoted = first === quote;
      const stops = fourOf(isQuoted ? quote : delimiter);
      starts[count] = isQuoted ? ++i : i;
      escaped[count] = 0;
      for (;; i += 2) {
        let marks = 0;
        for (; i <= lastWord; i += 4) {
          const word = view.getInt32(i, true);
          marks = marksEqual(word, stops) | marksBelow(word, 0x0e0e0e0e);
          if (marks !== 0) break;
        }
        if (marks === 0) return false;
        ends[count] = i += firstMark(marks);
        if (!isQuoted) break;
        if (view.getUint8(i) !== quote) return false;
        if (view.getUint8(i + 1) !== quote) {
          i++;
          break;
        }
        escaped[count] = DOUBLED;
      }
      count++;
      const byte = view.getUint8(i);
      if (byte === delimiter) continue;
      if (byte !== LF && (byte !== CR || view.getUint8(++i) !== LF)) return false;
      this.bytes = input.bytes;
      this.start = input.position;
      this.count = count;
      this.terminated = true;
      this.oddities = 0;
      input.position = i + 1;
      return true;
    }
    return false;
  }

  /** Returns false, having passed nothing, if the window ends inside the row. */
  #scan(): boolean {
    const input = this.#input;
    const bytes = this.bytes = input.bytes;
    const length = input.ended && bytes[bytes.length - 1] === CONTROL_Z
      ? bytes.length - 1
      : bytes.length;
    const delimiter = this.#delimiter[0];
    const width = this.#delimiter.length;
    const quote = this.#quote;
    const escape = this.#escape;
    // Most bytes of most cells are above all those that can end one.
    const highest = Math.max(delimiter, CR, escape);
    this.oddities = 0;
    let i = this.start = input.position;
    let count = 0;
    for (;; i += width) {
      if (count === this.starts.length) this.#grow();
      if (count > 0 && i < length && bytes[i] === SPACE) i = this.#passSpaces(i, length);
      const start = i;
      let quoted = false;
      let escaped = 0;
      if (i < length && bytes[i] === quote) {
        i = this.#scanQuoted(count, i, length);
        if (i < 0) return false;
        quoted = this.ends[count] >= 0;
      }
      let byte = -1;
      for (; i < length; i++) {
        byte = bytes[i];
        if (byte > highest) continue;
        if (byte === delimiter && (width === 1 || this.#delimiterAt(i))) break;
        if (byte === LF || byte === CR && !this.#isText(i)) break;
        if (byte === escape && i + 1 < length && this.#escapes(i, escape)) {
          escaped = ESCAPED;
          i++;
        }
      }
      if (!quoted) {
        this.starts[count] = start;
        this.ends[count] = i;
        this.escaped[count] = escaped;
      }
      count++;
      if (i === length && !input.ended) return false;
      if (i === length || byte !== delimiter) break;
    }
    this.count = count;
    this.terminated = i < length;
    if (i < length && bytes[i] === CR) {
      // Where the window ends between CR and LF, the LF may be read later as an empty line.
      if (i + 1 === length) {
        if (this.dialect.endsInLf && !input.ended) return false;
      } else if (bytes[i + 1] === LF) i++;
      else if (this.dialect.endsInLf && bytes[i + 1] !== CR) this.oddities |= LONE_CR;
    }
    input.position = i < length ? i + 1 : bytes.length;
    return true;
  }

  /** Where a cell that has spaces at `start` begins. */
  #passSpaces(start: number, length: number): number {
    let i = start;
    while (i < length && this.bytes[i] === SPACE) i++;
    if (this.#padded) return i;
    if (i === length || this.bytes[i] !== this.#quote || this.#delimiter[0] === SPACE) return start;
    if (this.#leniency === "spaces") return i;
    this.oddities |= SPACED_QUOTE;
    return start;
  }

  #isText(cr: number): boolean {
    return this.#leniency === "cr" && this.bytes[cr + 1] > CR;
  }

  /**
   * Fill in the cell whose quote opens at `open`, and return the offset after it, or -1 for more
   * input. A cell such as `"Weird Al" Yankovic` is not a quoted one: its end is set to -1.
   */
  #scanQuoted(cell: number, open: number, length: number): number {
    const { bytes, ended } = this.#input;
    const escape = this.#escape;
    const quote = this.#quote;
    let escaped = 0;
    let close = open + 1;
    const highest = Math.max(quote, escape);
    for (; close < length; close++) {
      const byte = bytes[close];
      if (byte > highest) continue;
      if (byte === quote) {
        if (close + 1 >= length || bytes[close + 1] !== quote) break;
        escaped |= DOUBLED;
        close++;
      } else if (byte <= CR) this.oddities |= QUOTED_CONTROL;
      else if (byte === escape && this.#escapes(close, escape)) {
        escaped |= ESCAPED;
        close++;
      }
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
    this.oddities |= STRAY_QUOTE;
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
