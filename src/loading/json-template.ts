// Most JSON records are laid out like the one before: the same bytes lie between their values.
// Such a record goes from the read buffer into a block, with no record or string made of it.
import { CR, Input, LF } from "../formats/read/input.ts";
import { CLOSE_OBJECT, JsonParser, QUOTE } from "../formats/read/json-parser.ts";
import { firstMark, marksBelow, marksEqual } from "../formats/read/words.ts";
import { EXACT_DIGITS, POWERS_OF_TEN } from "../formats/text-numbers.ts";
import { BLOCK_TEXT_BYTES } from "../sqlite/cell-block.ts";
import { FLOAT, INTEGER, TEXT } from "../tables/insert/value-kinds.ts";
import { holdsNumbers } from "../tables/insert/target.ts";
import type { RecordRun } from "./record-copy.ts";

const MINUS = 0x2d, POINT = 0x2e, ZERO = 0x30;
/** `null` as a word. */
const NULL = 0x6c6c756e;

interface Member {
  /** The bytes before the value, which are at least `{"":`, as words. The last word overlaps. */
  readonly lead: Int32Array;
  readonly leadLength: number;
  /** Its column. */
  readonly place: number;
  /** The kinds of value that may be bound as they are. */
  readonly kinds: number;
  readonly isKey: boolean;
}

export class JsonTemplate {
  readonly #input: Input;
  readonly #parser: JsonParser;
  readonly #members: Member[] = [];
  /** The bytes after the last value. */
  readonly #tail: Uint8Array;
  readonly #absent: number[];
  /** The line endings between the values. */
  readonly #lines: number;
  readonly #hasLoneCr: boolean;

  /** @param example a record that `run` has taken, with a key for each of `places` */
  constructor(
    readonly run: RecordRun,
    input: Input,
    example: Uint8Array,
    places: readonly number[],
  ) {
    this.#input = input;
    this.#parser = new JsonParser(input);
    const { statement: { columns }, keyPlaces } = run.lane;
    this.#absent = [...columns.keys()].filter((place) => !places.includes(place));
    const text = new Input(example);
    const parser = new JsonParser(text);
    parser.open(CLOSE_OBJECT, 0);
    let [start, lines] = [0, 0];
    for (const place of places) {
      if (start > 0) parser.more(CLOSE_OBJECT);
      parser.member();
      parser.peek();
      const leadLength = text.position - start;
      const lead = Int32Array.from(
        { length: Math.ceil(leadLength / 4) },
        (_, i) => text.view.getInt32(start + Math.min(i * 4, leadLength - 4), true),
      );
      const column = columns[place];
      const plain = holdsNumbers(column) ? INTEGER | FLOAT : TEXT | INTEGER;
      const isKey = keyPlaces.includes(place);
      this.#members.push({ lead, leadLength, place, kinds: column.kinds & plain, isKey });
      lines += lineFeeds(example.subarray(start, text.position));
      parser.value(1, false);
      start = text.position;
    }
    this.#tail = example.slice(start);
    this.#lines = lines + lineFeeds(this.#tail);
    this.#hasLoneCr = example.some((byte, i) => byte === CR && example[i + 1] !== LF);
  }

  /** Not so if the example repeats a key, and has more values than places; or ends lines in CR. */
  get isSound(): boolean {
    return !this.#tail.includes(QUOTE) && !this.#hasLoneCr;
  }

  /** Add the record at `start` to the run, and return its end; or -1 if it is not like the example. */
  copy(start: number): number {
    const input = this.#input;
    const members = this.#members;
    const { view, bytes } = input;
    const { run } = this;
    const { block, cell } = run;
    const target = block.textView;
    const lastWord = bytes.length - 4;
    let textEnd = run.textEnd;
    let knowsLines = true;
    let i = start;
    for (let m = 0; m < members.length; m++) {
      const { lead, leadLength, place, kinds, isKey } = members[m];
      const first = i + leadLength;
      if (first + EXACT_DIGITS + 4 > lastWord) return -1;
      const last = lead.length - 1;
      let difference = view.getInt32(first - 4, true) ^ lead[last];
      for (let w = 0; w < last; w++) difference |= view.getInt32(i + w * 4, true) ^ lead[w];
      if (difference !== 0) return -1;

      let byte = bytes[first];
      if (byte === QUOTE) {
        const limit = Math.min(lastWord, first + BLOCK_TEXT_BYTES - 4 - textEnd);
        const shift = textEnd - first - 1;
        let marks = 0;
        for (i = first + 1; i <= limit; i += 4) {
          const word = view.getInt32(i, true);
          target.setInt32(i + shift, word, true);
          marks = marksEqual(word, 0x22222222) | marksEqual(word, 0x5c5c5c5c) |
            marksBelow(word, 0x20202020);
          if (marks !== 0) break;
        }
        if (marks === 0) return -1;
        i += firstMark(marks);
        if (bytes[i] === QUOTE && kinds & TEXT && !(isKey && i === first + 1)) {
          block.setSlice(cell + place, textEnd, textEnd = i++ + shift);
          continue;
        }
      } else if (view.getInt32(first, true) === NULL && !isKey) {
        block.setNull(cell + place);
        i = first + 4;
        continue;
      } else {
        const digitsStart = byte === MINUS ? first + 1 : first;
        const limit = digitsStart + EXACT_DIGITS + 1;
        let digits = 0;
        let point = -1;
        for (i = digitsStart; i < limit; i++) {
          byte = bytes[i];
          if (byte - ZERO >>> 0 <= 9) digits = digits * 10 + (byte - ZERO);
          else if (byte === POINT && point < 0) point = i;
          else break;
        }
        const whole = (point < 0 ? i : point) - digitsStart;
        const isShort = i < limit && (byte | 0x20) !== 0x65 && point !== i - 1 &&
          (whole === 1 || whole > 1 && bytes[digitsStart] !== ZERO);
        if (isShort) {
          const size = point < 0 ? digits : digits / POWERS_OF_TEN[i - point - 1];
          if (point < 0 ? kinds & INTEGER : kinds & FLOAT && size !== Math.floor(size)) {
            block.setNumber(cell + place, digitsStart > first ? 0 - size : size);
            continue;
          }
        }
      }
      // Any other value is the parser's to read.
      if ((textEnd = this.#parse(first, place, textEnd)) < 0) return -1;
      i = input.position;
      input.position = start;
      // Only white space, an array or an object can hold a line ending.
      knowsLines &&= bytes[first] > 0x20 && (bytes[first] | 0x20) !== 0x7b;
    }
    const tail = this.#tail;
    for (let t = 0; t < tail.length; t++) if (bytes[i++] !== tail[t]) return -1;
    for (let a = 0; a < this.#absent.length; a++) block.setNull(cell + this.#absent[a]);
    const line = input.lineAt(start);
    if (knowsLines) input.passLines(this.#lines, i);
    run.added(textEnd, line);
    return i;
  }

  /** Returns where the block's text ends, with the input after the value; or -1. */
  #parse(at: number, place: number, textEnd: number): number {
    const { block, cell, lane } = this.run;
    const start = this.#input.position;
    this.#input.position = at;
    try {
      const value = this.#parser.cell();
      const isBlob = value instanceof Map && value.has("$base64");
      const parameter = isBlob ? undefined : lane.parameter(place, value);
      const end = parameter === undefined ? -1 : block.setValue(cell + place, parameter, textEnd);
      if (end >= 0) return end;
    } catch {
      // The reader meets the same fault, and reports it.
    }
    this.#input.position = start;
    return -1;
  }
}

function lineFeeds(bytes: Uint8Array): number {
  return bytes.reduce((count, byte) => count + Number(byte === LF), 0);
}
