import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, Parser, Schema } from "yaml";
import type { Alias, CST, Node, Scalar, ScalarTag, YAMLError, YAMLMap, YAMLSeq } from "yaml";
import { InputError, type Note } from "../../../base/errors.ts";
import { jsonText } from "../../../base/json-text.ts";
import { MAX_NESTING } from "../../../base/limits.ts";
import { float, integer, type Value } from "../../../base/value.ts";
import { excerpt, grouped } from "../../../base/wording.ts";
import { looksLikeCode } from "../../text-numbers.ts";
import type { Located } from "../list.ts";
import { parseQuickly } from "./quick.ts";

/** Aliases may add this many characters to a file, plus a hundred times its own size. */
const ALIAS_ALLOWANCE = 10_000_000;
const TOO_DEEP = `nested more than ${MAX_NESTING} levels deep (the limit)`;

/** What is parsed in one piece stays within about 2 GB. */
const MAX_TOKENS = 8_000_000, MAX_QUICK_LENGTH = 64_000_000, MAX_MAPPINGS = 2_000_000;
const TOO_LARGE = `it has over ${MAX_TOKENS / 1e6} million tokens in one piece (the limit). ` +
  "A list with a dash before each item, at the top or at --path, is read an item at a time";

const PLAIN_TAGS = new Schema({ schema: "core" }).tags.filter((tag): tag is ScalarTag =>
  !!tag.test
);

interface Anchored {
  value: Value;
  size: number;
  height: number;
}

/** What the pieces of one document share. */
export class Anchors extends Map<string, Anchored> {
  /** The characters so far, with every alias written out. */
  written = 0;
  readonly limit: number;

  constructor(fileLength: number) {
    super();
    this.limit = ALIAS_ALLOWANCE + fileLength * 100;
  }
}

/** Where a text stands in its file. */
export interface Setting {
  /** The line of the file on which the text begins. */
  firstLine?(): number;
  anchors?: Anchors;
  /** It is one item of a block, so the lines of its own mappings are never asked for. */
  isItem?: boolean;
}

/** Parses YAML text into exact values. */
export class YamlValues {
  readonly #anchors: Anchors;
  readonly #offsets = new Map<object, number>();
  #deepest = 0;
  #lineStarts?: number[];

  readonly text: string;
  hasAliases = false;

  constructor(text: string, readonly note: Note, readonly setting: Setting = {}) {
    this.text = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    this.#anchors = setting.anchors ?? new Anchors(text.length);
  }

  documents(): Value[] {
    const document = this.quickly();
    return document === undefined ? this.thoroughly() : [document];
  }

  /** The one document, unless anything in it is unusual. */
  quickly(): Value | undefined {
    if (this.text.length > MAX_QUICK_LENGTH) return undefined;
    let mappings = 0;
    return parseQuickly(this.text, {
      plain: (source) => this.#plain(source),
      mapping: (map, offset) => {
        if (++mappings > MAX_MAPPINGS) throw this.#error(0, TOO_LARGE);
        if (!this.setting.isItem) this.#offsets.set(map, offset);
      },
    });
  }

  #plain(source: string): Value {
    if (!/^(?:[-+.\d~]|(?:null|true|false)$)/i.test(source)) return source;
    if (/^[1-9]\d{0,14}$/.test(source)) return Number(source);
    const tag = PLAIN_TAGS.find(({ test }) => test!.test(source));
    if (tag === undefined) return source;
    const value = tag.resolve(source, () => {}, { intAsBigInt: true });
    return this.#scalar({ value: isScalar(value) ? value.value : value, source });
  }

  /** Every document, by the library. */
  thoroughly(): Value[] {
    if (
      this.text.length > MAX_TOKENS / 2 && !new Lexer().lex(this.text).drop(MAX_TOKENS).next().done
    ) {
      throw this.#error(0, TOO_LARGE);
    }
    const composer = new Composer({
      schema: "core",
      resolveKnownTags: false,
      intAsBigInt: true,
      uniqueKeys: false,
    });
    return Array.from(composer.compose(this.#tokens()), (document) => {
      const [error] = document.errors;
      if (error?.code === "RESOURCE_EXHAUSTION") throw this.#error(error.pos[0], TOO_DEEP);
      if (error) throw this.#error(error.pos[0], `not YAML: ${this.#causeOf(error)}`);
      if (!this.setting.anchors) this.#anchors.clear();
      return this.#value(document.contents, 0);
    }).filter((value) => value !== null);
  }

  /** The parser's own words do not point to characters that look like spaces. */
  #causeOf({ message, pos: [start, end] }: YAMLError): string {
    const { text } = this;
    const lines = text.slice(text.lastIndexOf("\n", start) + 1, `${text}\n`.indexOf("\n", end));
    if (/^ *\t/m.test(lines)) return `${message}. Indent with spaces, not tabs`;
    return /^ *\xa0|[:-]\xa0/m.test(lines) ? `${message}. There is a no-break space` : message;
  }

  /** Depth is checked as the text is read, before a huge tree has been built. */
  *#tokens(): Generator<CST.Token> {
    const parser = new Parser();
    for (const lexeme of new Lexer().lex(this.text)) {
      yield* parser.next(lexeme);
      // The stack also holds the document, the list of records and a scalar.
      if (parser.stack.length > MAX_NESTING + 3) throw this.#error(parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  located(value: Value): Located {
    if (value instanceof Map) {
      return { fields: value, line: () => this.#lineAt(this.#offsets.get(value)!) };
    }
    throw new InputError(`a record must be a YAML mapping, not ${excerpt(jsonText(value), 40)}`);
  }

  #value(node: unknown, depth: number): Value {
    if (isAlias(node)) return this.#alias(node, depth);
    if (!isScalar(node) && !isMap(node) && !isSeq(node)) return null;
    const [size, deepest] = [this.#anchors.written++, this.#deepest];
    this.#deepest = depth;
    const value = isScalar(node) ? this.#scalar(node) : this.#collection(node, depth + 1);
    if (node.anchor) {
      const height = this.#deepest - depth;
      this.#anchors.set(node.anchor, { value, size: this.#anchors.written - size, height });
    }
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #alias(node: Alias, depth: number): Value {
    this.hasAliases = true;
    const anchored = this.#anchors.get(node.source);
    if (!anchored) throw this.#errorAt(node, `not YAML: no complete &${node.source} comes before`);
    const { limit } = this.#anchors;
    if ((this.#anchors.written += anchored.size) > limit) {
      throw this.#errorAt(node, `aliases expand to over ${grouped(limit)} characters (the limit)`);
    }
    this.#deepest = Math.max(this.#deepest, depth + anchored.height);
    if (this.#deepest > MAX_NESTING + 1) throw this.#errorAt(node, TOO_DEEP);
    return anchored.value;
  }

  #scalar({ value, source = "" }: Pick<Scalar, "value" | "source">): Value {
    this.#anchors.written += source.length;
    // A leading zero or plus marks a code or a phone number, as it does in CSV.
    if (typeof value === "bigint") {
      const exact = integer(value);
      return typeof exact === "string" || /^(\+|-?0\d)/.test(source) ? source : exact;
    }
    if (typeof value !== "number") return value as Value;
    if (looksLikeCode(source)) return source;
    if (/^\d+\.[1-9]0$/.test(source)) {
      this.note(
        "read decimals such as 3.10 as numbers, like 3.1; quotes in the file keep them as text",
      );
    }
    return Number.isFinite(value) || !/\d/.test(source) ? float(value) : source;
  }

  #collection(node: YAMLMap | YAMLSeq, depth: number): Value {
    // The list of records is not a level of any record.
    if (depth > MAX_NESTING + 1) throw this.#errorAt(node, TOO_DEEP);
    if (isSeq(node)) return node.items.map((item) => this.#value(item, depth));
    const map = new Map<string, Value>();
    const own = new Set<string>();
    this.#offsets.set(map, node.range?.[0] ?? 0);
    for (const pair of node.items) {
      const key = this.#key(pair.key, depth);
      const value = this.#value(pair.value, depth);
      const merges = key === "<<" && isScalar(pair.key) && pair.key.type === "PLAIN";
      if (merges && merge(map, value)) continue;
      if (own.has(key)) this.note(`a mapping has the key "${key}" twice; the last value is kept`);
      own.add(key);
      map.set(key, value);
    }
    return map;
  }

  /** A key is a name, so `1.10` and `null` stay as they were typed. */
  #key(node: unknown, depth: number): string {
    const value = this.#value(node, depth);
    if (typeof value === "string") return value;
    return isScalar(node) ? node.source ?? "" : jsonText(value);
  }

  #errorAt(node: Node, message: string): InputError {
    return this.#error(node.range?.[0] ?? 0, message);
  }

  #error(offset: number, message: string): InputError {
    return new InputError(`line ${this.#lineAt(offset)}: ${message}`);
  }

  #lineAt(offset: number): number {
    const starts = this.#lineStarts ??= Array.from(this.text.matchAll(/\n/g), (m) => m.index + 1);
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low + (this.setting.firstLine?.() ?? 1);
  }
}

/** `<<: *defaults` supplies the keys that a mapping lacks. Returns false if it is no mapping. */
function merge(map: Map<string, Value>, value: Value): boolean {
  const sources = Array.isArray(value) ? value : [value];
  if (!sources.every((source) => source instanceof Map)) return false;
  for (const source of sources) source.forEach((item, key) => map.has(key) || map.set(key, item));
  return true;
}
