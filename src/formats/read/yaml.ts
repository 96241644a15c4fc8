import { isAlias, isMap, isScalar, isSeq, parseAllDocuments } from "yaml";
import type { Alias, Document, Node, Scalar, YAMLMap, YAMLSeq } from "yaml";
import { InputError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { MAX_NESTING } from "../../base/limits.ts";
import { float, integer, type Value } from "../../base/value.ts";
import { excerpt, grouped } from "../../base/wording.ts";
import type { Input } from "./input.ts";
import { ListReader, type Located } from "./list.ts";
import { type Candidate, choosePath, leadsTo, missingPath } from "./path.ts";
import type { BufferReader, ReadOptions } from "./reader.ts";

/** Aliases may add this many characters to a file, plus a hundred times its own size. */
const ALIAS_ALLOWANCE = 10_000_000;
const TOO_DEEP = `nested more than ${MAX_NESTING} levels deep (the limit)`;

/** Each document is a record, a list of records, or has one of those at `path`. */
export function readYaml(input: Input, options: ReadOptions): BufferReader {
  const text = input.readText().replace(/\r\n?/g, "\n");
  const converter = new Converter(text, options);
  const documents = converter.documents();
  let foundPath: string | undefined;
  if (!options.path && options.findPath && documents.length === 1) {
    foundPath = choosePath([...findLists(documents[0], "", 1)], options.note);
  }
  const path = options.path || foundPath;
  const records = documents.flatMap((document) => {
    const found = path === undefined ? document : valueAt(document, path);
    return Array.isArray(found) ? found : [found];
  });
  return new ListReader(records.map((value) => converter.located(value)), foundPath);
}

function* findLists(value: Value, prefix: string, depth: number): Generator<Candidate> {
  if (!(value instanceof Map)) return;
  for (const [key, item] of value) {
    if (Array.isArray(item) && (item.length === 0 || item[0] instanceof Map)) {
      yield { path: prefix + key, depth, empty: item.length === 0 };
    } else yield* findLists(item, `${prefix}${key}.`, depth + 1);
  }
}

function valueAt(document: Value, wanted: string): Value {
  const seen: string[] = [];
  function* search(value: Value, prefix: string): Generator<Value> {
    if (!(value instanceof Map || Array.isArray(value))) return;
    for (const [key, item] of value.entries()) {
      const path = prefix + key;
      if (value instanceof Map) seen.push(path);
      // In YAML, a list that has lost its last item is a key with nothing after it.
      if (path === wanted) yield item ?? [];
      else if (leadsTo(path, wanted)) yield* search(item, `${path}.`);
    }
  }
  for (const found of search(document, "")) return found;
  throw missingPath(wanted, seen);
}

interface Anchored {
  value: Value;
  size: number;
  height: number;
}

/** Turns the library's syntax tree into exact values. */
class Converter {
  readonly #anchors = new Map<string, Anchored>();
  readonly #offsets = new WeakMap<object, number>();
  /** The characters so far, with every alias written out. */
  #size = 0;
  #deepest = 0;
  #warned = false;
  #lineStarts?: number[];

  constructor(readonly text: string, readonly options: ReadOptions) {}

  documents(): Value[] {
    return this.#parse().map((document) => {
      const [error] = document.errors;
      if (error?.code === "RESOURCE_EXHAUSTION") throw this.#error(error.pos[0], TOO_DEEP);
      if (error) throw this.#error(error.pos[0], `not YAML: ${error.message}`);
      this.#anchors.clear();
      return this.#value(document.contents, 0);
    }).filter((value) => value !== null);
  }

  #parse(): Document.Parsed[] {
    try {
      return parseAllDocuments(this.text, {
        schema: "core",
        resolveKnownTags: false,
        intAsBigInt: true,
        uniqueKeys: false,
        prettyErrors: false,
      });
    } catch (error) {
      throw error instanceof RangeError ? new InputError(TOO_DEEP) : error;
    }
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
    const [size, deepest] = [this.#size++, this.#deepest];
    this.#deepest = depth;
    const value = isScalar(node) ? this.#scalar(node) : this.#collection(node, depth + 1);
    if (node.anchor) {
      const height = this.#deepest - depth;
      this.#anchors.set(node.anchor, { value, size: this.#size - size, height });
    }
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #alias(node: Alias, depth: number): Value {
    const anchored = this.#anchors.get(node.source);
    if (!anchored) throw this.#errorAt(node, `not YAML: no complete &${node.source} comes before`);
    const limit = ALIAS_ALLOWANCE + this.text.length * 100;
    if ((this.#size += anchored.size) > limit) {
      throw this.#errorAt(node, `aliases expand to over ${grouped(limit)} characters (the limit)`);
    }
    this.#deepest = Math.max(this.#deepest, depth + anchored.height);
    if (this.#deepest > MAX_NESTING + 1) throw this.#errorAt(node, TOO_DEEP);
    return anchored.value;
  }

  #scalar({ value, source = "" }: Scalar): Value {
    this.#size += source.length;
    // A leading zero or plus marks a code or a phone number, as it does in CSV.
    if (typeof value === "bigint") return /^(\+|-?0\d)/.test(source) ? source : integer(value);
    if (typeof value !== "number") return value as Value;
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
      if (own.has(key) && !this.#warned) {
        this.#warned = true;
        this.options.note?.(`a mapping has the key "${key}" twice; the last value is kept`);
      }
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
    return low + 1;
  }
}

/** `<<: *defaults` supplies the keys that a mapping lacks. Returns false if it is no mapping. */
function merge(map: Map<string, Value>, value: Value): boolean {
  const sources = Array.isArray(value) ? value : [value];
  if (!sources.every((source) => source instanceof Map)) return false;
  for (const source of sources) source.forEach((item, key) => map.has(key) || map.set(key, item));
  return true;
}
