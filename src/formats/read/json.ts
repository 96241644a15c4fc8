import { InputError } from "../../base/errors.ts";
import { MAX_NESTING } from "../../base/limits.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { Features } from "./features.ts";
import { type Input, NEEDS_MORE } from "./input.ts";
import { isLoneFeature, referenceAhead, sampleEntries } from "./json-lookahead.ts";
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  JsonParser,
  NINE,
  OPEN_ARRAY,
  OPEN_OBJECT,
  separators,
  unexpected,
  upcoming,
  ZERO,
} from "./json-parser.ts";
import { type Entry, KeyedEntries } from "./keyed.ts";
import { recordOfValue } from "./loose-values.ts";
import { type Candidate, choosePath, leadsTo, missingPath, TOP, wrongShape } from "./path.ts";
import type { BufferReader, ReadOptions, Spans } from "./reader.ts";

/** Stops wherever the input stands at the start of a record, or of a filler. */
type Walk<Result = void> = Generator<typeof FILLER | void, Result>;

const FILLER = true;

/**
 * Reads JSON and NDJSON alike: any number of documents, each an object or an array of objects,
 * or with one of those at `path`.
 */
export class JsonReader implements BufferReader, Spans {
  readonly layout = "json";
  foundPath: string | undefined;
  end = -1;
  atFiller = false;
  readonly #input: Input;
  readonly #parser: JsonParser;
  readonly #options: ReadOptions;
  readonly #walk: Walk;
  readonly #features: Features | undefined;
  /** Set while the walk is in an object keyed by id. */
  #keyed: KeyedEntries | undefined;
  /** The features' `spatialReference` or `crs`. */
  #reference: Value | undefined;
  #start = 0;
  #stopped = false;
  #warned = false;

  constructor(input: Input, options: ReadOptions) {
    this.#input = input;
    this.#parser = new JsonParser(input);
    this.#options = options;
    this.#walk = this.#documents();
    if (options.records !== "features") return;
    this.#features = new Features(() => this.#reference ??= referenceAhead(input), options.note);
  }

  get spans(): Spans {
    return this;
  }

  get bytes(): Uint8Array {
    return this.#input.bytes;
  }

  get line(): number {
    return this.#input.lineAt(Math.min(this.#start, this.#input.position));
  }

  nextStart(): number {
    if (!this.#stopped) {
      const { done, value } = this.#walk.next();
      this.atFiller = value === FILLER;
      if (done) return -1;
    }
    this.#stopped = true;
    return this.#input.position;
  }

  skipTo(end: number): void {
    this.#start = this.#input.position;
    this.#input.position = end;
    this.#stopped = false;
  }

  passFiller(): void {
    this.#stopped = false;
    this.#whole(passValue);
    this.end = this.#input.position;
  }

  next(): DataRecord | null {
    let record: DataRecord | undefined;
    while (record === undefined) {
      if (this.nextStart() < 0) return null;
      this.#stopped = false;
      if (this.atFiller) this.passFiller();
      else if (this.#keyed) record = this.#keyed.recordOf(...this.#whole(readEntry));
      else if (this.#options.records === "values") record = this.#whole(readElement);
      else record = this.#whole(readRecord);
    }
    const { bytes, position } = this.#input;
    // More digits would make it another number.
    this.end = bytes[position - 1] >= ZERO && bytes[position - 1] <= NINE ? -1 : position;
    if (this.#parser.repeatedKey !== undefined && !this.#warned) {
      this.#warned = true;
      this.#options.note?.(
        `a record has the key "${this.#parser.repeatedKey}" twice; the last value is kept`,
      );
    }
    return this.#features?.fromJson(record) ?? record;
  }

  /** Run a step of the parser again and again, until the window holds all that it needs. */
  #whole<T>(step: (parser: JsonParser) => T): T {
    for (const input = this.#input;; input.refill()) {
      this.#start = input.position;
      try {
        return step(this.#parser);
      } catch (thrown) {
        if (thrown !== NEEDS_MORE) throw thrown;
        input.position = this.#start;
      }
    }
  }

  *#documents(): Walk {
    const input = this.#input;
    const { records = "list", findPath } = this.#options;
    let { path } = this.#options;
    let byte = input.skipSpace();
    if (byte >= 0 && byte !== OPEN_OBJECT && byte !== OPEN_ARRAY) {
      const start = String.fromCharCode(...input.peek(120));
      const what = /^(null|true|false|"[^"]*"|-?[\d.]+)\s*$/.test(start)
        ? "not records"
        : "not JSON";
      throw new InputError(`${what}: it starts with ${upcoming(input)}`);
    }
    if (!path && byte === OPEN_OBJECT && findPath && records === "list") {
      path = this.foundPath = this.#findPath();
    }
    for (; byte >= 0; byte = input.skipSpace()) {
      if (byte !== OPEN_OBJECT && byte !== OPEN_ARRAY) throw this.#notRecord();
      if (path && path !== TOP || this.foundPath !== undefined) {
        const seen = new Set<string>();
        if (!(yield* this.#descend("", path!, seen))) throw missingPath(path!, seen);
      } else if (byte === OPEN_OBJECT && !this.#options.records) yield;
      else yield* this.#records();
    }
  }

  *#records(): Walk {
    const { records, path } = this.#options;
    const byte = this.#input.skipSpace();
    if (records === "keyed") return yield* this.#entries();
    if (records === "object" && byte !== OPEN_OBJECT) throw wrongShape(path, "object");
    const isList = records === "list" || records === "values";
    if (isList && byte !== OPEN_ARRAY) throw wrongShape(path, "list");
    if (records === "features" && byte === OPEN_OBJECT && !this.#ahead(isLoneFeature)) {
      if (yield* this.#descend("", "features", new Set())) return;
      throw wrongShape(path, "list of features");
    }
    if (byte !== OPEN_ARRAY) return yield this.#expectRecord();
    for (let more = this.#open(CLOSE_ARRAY); more; more = this.#more(CLOSE_ARRAY)) {
      yield this.#expectRecord();
    }
  }

  /** A span takes in the comma or brace after the entry, which shows that a number ends there. */
  *#entries(): Walk {
    const input = this.#input;
    const { path, note } = this.#options;
    const byte = input.skipSpace();
    // PHP writes an empty object as [].
    if (byte === OPEN_ARRAY && !this.#open(CLOSE_ARRAY)) return;
    if (byte !== OPEN_OBJECT) throw wrongShape(path, "object keyed by id");
    this.#keyed = new KeyedEntries(this.#ahead(sampleEntries), note);
    for (
      let more = this.#open(CLOSE_OBJECT);
      more;
      more = input.bytes[input.position - 1] === COMMA
    ) {
      input.skipSpace();
      yield;
    }
  }

  /** Take a step, and come back. */
  #ahead<T>(step: (parser: JsonParser) => T): T {
    const result = this.#whole(step);
    this.#input.position = this.#start;
    return result;
  }

  /** Walk the object or array that starts here, and tell whether `wanted` was in it. */
  *#descend(
    prefix: string,
    wanted: string,
    seen: Set<string>,
  ): Walk<boolean> {
    const close = this.#input.skipSpace() === OPEN_ARRAY ? CLOSE_ARRAY : CLOSE_OBJECT;
    let found = false;
    for (let i = 0, more = this.#open(close); more; i++, more = this.#more(close)) {
      const path = prefix + (close === CLOSE_ARRAY ? i : this.#whole(readMember));
      const byte = this.#input.skipSpace();
      if (close === CLOSE_OBJECT && seen.size < 100) seen.add(path);
      if (path === wanted) {
        yield* this.#records();
        found = true;
      } else if ((byte === OPEN_OBJECT || byte === OPEN_ARRAY) && leadsTo(path, wanted)) {
        found = (yield* this.#descend(`${path}.`, wanted, seen)) || found;
      } else if (this.#features && /(^|\.)(spatialReference|crs)$/.test(path)) {
        this.#reference = this.#whole((parser) => parser.value());
      } else if (byte === OPEN_ARRAY) yield* this.#fillers();
      else this.#whole(passValue);
    }
    return found;
  }

  *#fillers(): Walk {
    for (let more = this.#open(CLOSE_ARRAY); more; more = this.#more(CLOSE_ARRAY)) {
      if (this.#input.skipSpace() === OPEN_OBJECT) yield FILLER;
      else this.#whole(passValue);
    }
  }

  /** Look through the outer object for the records, and come back. */
  #findPath(): string | undefined {
    const input = this.#input;
    while (!input.ended) input.refill();
    const start = input.position;
    const candidates: Candidate[] = [];
    this.#findLists("", 1, candidates);
    const alone = input.skipSpace() < 0;
    input.position = start;
    return alone ? choosePath(candidates, this.#options.note) : undefined;
  }

  #findLists(prefix: string, depth: number, candidates: Candidate[]): void {
    const input = this.#input;
    for (let more = this.#open(CLOSE_OBJECT); more; more = this.#more(CLOSE_OBJECT)) {
      const path = prefix + this.#parser.member();
      const byte = input.skipSpace();
      if (byte === OPEN_OBJECT && depth < MAX_NESTING) {
        this.#findLists(`${path}.`, depth + 1, candidates);
        continue;
      }
      if (byte === OPEN_ARRAY) {
        const start = input.position;
        const empty = !this.#open(CLOSE_ARRAY);
        if (empty || input.skipSpace() === OPEN_OBJECT) candidates.push({ path, depth, empty });
        input.position = start;
      }
      this.#parser.value(depth, false);
    }
  }

  // Unlike the parser's, these two move the window: what lies between records is never kept.
  #open(close: number): boolean {
    this.#input.position++;
    if (this.#input.skipSpace() !== close) return true;
    this.#input.position++;
    return false;
  }

  #more(close: number): boolean {
    const byte = this.#input.skipSpace();
    if (byte !== COMMA && byte !== close) throw unexpected(this.#input, separators(close));
    this.#input.position++;
    return byte === COMMA;
  }

  #expectRecord(): void {
    const byte = this.#input.skipSpace();
    if (byte !== OPEN_OBJECT && this.#options.records !== "values") throw this.#notRecord();
  }

  #notRecord(): InputError {
    const input = this.#input;
    this.#whole(passValue);
    input.position = this.#start;
    return input.error(input.position, `a record must be a JSON object, not ${upcoming(input)}`);
  }
}

function readRecord(parser: JsonParser): DataRecord {
  return parser.record();
}

function readElement(parser: JsonParser): DataRecord {
  return parser.peek() === OPEN_OBJECT ? parser.record() : recordOfValue(parser.value());
}

function readEntry(parser: JsonParser): [string, Entry] {
  const key = parser.member();
  const entry = parser.peek() === OPEN_OBJECT
    ? { record: parser.record() }
    : { value: parser.value(1) };
  parser.more(CLOSE_OBJECT);
  return [key, entry];
}

function passValue(parser: JsonParser): void {
  parser.value(0, false);
}

function readMember(parser: JsonParser): string {
  return parser.member();
}
