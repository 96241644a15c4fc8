import { InputError, type Note } from "../../../base/errors.ts";
import { jsonText } from "../../../base/json-text.ts";
import type { Value } from "../../../base/value.ts";
import { fieldsOfValue } from "../loose-values.ts";
import { Features } from "../features.ts";
import type { Input } from "../input.ts";
import { keyedEntries } from "../keyed.ts";
import { ListReader, type Located } from "../list.ts";
import { type Candidate, choosePath, leadsTo, missingPath, TOP, wrongShape } from "../path.ts";
import type { BufferReader, ReadOptions } from "../reader.ts";
import { mapped } from "../refine.ts";
import { YamlItemReader } from "./items.ts";
import {
  type Block,
  documentStarts,
  findBlock,
  startsWithList,
  withShortLists,
} from "./outline.ts";
import { YamlValues } from "./values.ts";

/** Stands for the records while what lies around them is parsed. */
const STAND_IN = "strata-records-were-here";

/** Each document is a record, a list of records, or has one of those at `path`. */
export function readYaml(input: Input, options: ReadOptions): BufferReader {
  const reader = readDocuments(input, options);
  if (options.records !== "features") return reader;
  const features = new Features(() => undefined, options.note);
  return mapped(reader, (record) => features.fromJson(record));
}

function readDocuments(input: Input, options: ReadOptions): BufferReader {
  const { records: shape = "list" } = options;
  const note = onceForEachKind(options.note);
  const bytes = input.readAll(undefined, "YAML");
  const mayFind = !options.path && options.findPath && shape === "list";
  const foundPath = mayFind ? findPath(input, options.note) : undefined;
  const path = options.path === TOP ? undefined : options.path || foundPath;
  const block = shape === "object" || shape === "values"
    ? undefined
    : findBlock(bytes, path, shape === "keyed");
  if (block && (path === undefined || standsAt(path, block, shape === "keyed", input, note))) {
    return new YamlItemReader(input, block, shape === "keyed", note, foundPath);
  }
  const records = documentsOf(input, note).flatMap(([document, values]) => {
    const found = path === undefined ? document : valueAt(document, path);
    if (shape === "keyed") return entriesOf(found, values, options);
    return listOf(found, options).map((value) =>
      shape === "values" && !(value instanceof Map)
        ? { fields: fieldsOfValue(value), line: () => 1 }
        : values.located(value)
    );
  });
  return new ListReader(records, foundPath);
}

function onceForEachKind(note: Note | undefined): Note {
  const told = new Set<string>();
  return (message) => {
    const kind = message.replace(/".*"/s, "");
    if (!told.has(kind)) note?.(message);
    told.add(kind);
  };
}

/** Parses one document at a time. */
function* documentsOf(input: Input, note: Note): Generator<[Value, YamlValues]> {
  const starts = documentStarts(input.bytes);
  for (const [i, start] of starts.entries()) {
    const text = input.text(start, starts[i + 1] ?? input.bytes.length);
    const values = new YamlValues(text, note, { firstLine: () => input.lineAt(start) });
    for (const document of values.documents()) yield [document, values];
  }
}

function findPath(input: Input, note: Note | undefined): string | undefined {
  if (startsWithList(input.bytes)) return undefined;
  const documents = documentStarts(input.bytes).length === 1 &&
      tryParsing(withShortLists(input.bytes), () => {}) ||
    [...documentsOf(input, () => {}).take(2).map(([document]) => document)];
  return documents.length === 1 ? choosePath([...findLists(documents[0], "", 1)], note) : undefined;
}

/** Whether the parser too finds the block at the path, and all around it is sound. */
function standsAt(path: string, block: Block, isKeyed: boolean, input: Input, note: Note): boolean {
  const rest = input.text(0, block.starts[0]) + (isKeyed ? `${STAND_IN}: 0\n` : `- ${STAND_IN}\n`) +
    input.text(block.end, input.bytes.length);
  const documents = tryParsing(rest, note);
  if (documents?.length !== 1) return false;
  const expected = isKeyed ? `{"${STAND_IN}": 0}` : `["${STAND_IN}"]`;
  return jsonText(valuesAt(documents[0], "", path, []).next().value ?? null) === expected;
}

/** An error in a part of a file is left for the whole to show, with its true line. */
function tryParsing(text: string, note: Note): Value[] | undefined {
  try {
    return new YamlValues(text, note, { isItem: true }).documents();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

function listOf(found: Value, { records, path }: ReadOptions): Value[] {
  if (records === "features" && found instanceof Map) found = found.get("features") ?? found;
  if ((records === "list" || records === "values") && !Array.isArray(found)) {
    throw wrongShape(path, "list");
  }
  if (records === "object" && !(found instanceof Map)) throw wrongShape(path, "object");
  return Array.isArray(found) ? found : [found];
}

function entriesOf(found: Value, values: YamlValues, { path, note }: ReadOptions): Located[] {
  if (Array.isArray(found) && found.length === 0) return [];
  if (!(found instanceof Map)) throw wrongShape(path, "object keyed by id");
  const keyed = keyedEntries(found.values(), note);
  return [...found].flatMap(([key, value]) => {
    const fields = keyed.fieldsOf(key, value);
    return fields
      ? { fields, line: values.located(value instanceof Map ? value : found).line }
      : [];
  });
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
  for (const found of valuesAt(document, "", wanted, seen)) return found;
  throw missingPath(wanted, seen);
}

function* valuesAt(value: Value, prefix: string, wanted: string, seen: string[]): Generator<Value> {
  if (!(value instanceof Map || Array.isArray(value))) return;
  for (const [key, item] of value.entries()) {
    const path = prefix + key;
    if (value instanceof Map && seen.length < 100) seen.push(path);
    // In YAML, a list that has lost its last item is a key with nothing after it.
    if (path === wanted) yield item ?? [];
    else if (leadsTo(path, wanted)) yield* valuesAt(item, `${path}.`, wanted, seen);
  }
}
