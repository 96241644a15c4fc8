import type { Value } from "../../../base/value.ts";
import { Features } from "../features.ts";
import type { Input } from "../input.ts";
import { KeyedEntries, SAMPLED_ENTRIES } from "../keyed.ts";
import { ListReader, type Located } from "../list.ts";
import { type Candidate, choosePath, leadsTo, missingPath, TOP, wrongShape } from "../path.ts";
import type { BufferReader, ReadOptions } from "../reader.ts";
import { mapped } from "../refine.ts";
import { findItems, YamlItemReader } from "./items.ts";
import { YamlValues } from "./values.ts";

/** Each document is a record, a list of records, or has one of those at `path`. */
export function readYaml(input: Input, options: ReadOptions): BufferReader {
  const reader = readDocuments(input, options);
  if (options.records !== "features") return reader;
  const features = new Features(() => undefined, options.note);
  return mapped(reader, (record) => features.fromJson(record));
}

function readDocuments(input: Input, options: ReadOptions): BufferReader {
  const { records: shape = "list" } = options;
  const given = options.path === TOP ? undefined : options.path;
  const told = new Set<string>();
  const warnOnce = (message: string): void => {
    const kind = message.replace(/".*"/s, "");
    if (!told.has(kind)) options.note?.(message);
    told.add(kind);
  };
  while (!input.ended) input.refill();
  const items = given || shape !== "list" ? undefined : findItems(input.bytes);
  if (items) return new YamlItemReader(input, items, warnOnce);

  const values = new YamlValues(input.readText(), warnOnce);
  const documents = values.documents();
  let foundPath: string | undefined;
  if (!options.path && options.findPath && shape === "list" && documents.length === 1) {
    foundPath = choosePath([...findLists(documents[0], "", 1)], options.note);
  }
  const path = given || foundPath;
  const records = documents.flatMap((document) => {
    const found = path === undefined ? document : valueAt(document, path);
    if (shape === "keyed") return entriesOf(found, values, options);
    return listOf(found, options).map((value) => values.located(value));
  });
  return new ListReader(records, foundPath);
}

function listOf(found: Value, { records, path }: ReadOptions): Value[] {
  if (records === "features" && found instanceof Map) found = found.get("features") ?? found;
  if (records === "list" && !Array.isArray(found)) throw wrongShape(path, "list");
  if (records === "object" && !(found instanceof Map)) throw wrongShape(path, "object");
  return Array.isArray(found) ? found : [found];
}

function entriesOf(found: Value, values: YamlValues, { path, note }: ReadOptions): Located[] {
  if (Array.isArray(found) && found.length === 0) return [];
  if (!(found instanceof Map)) throw wrongShape(path, "object keyed by id");
  const keysOf = (value: Value): string[] | undefined =>
    value instanceof Map ? [...value.keys()] : undefined;
  const keyed = new KeyedEntries([...found.values().take(SAMPLED_ENTRIES).map(keysOf)], note);
  return [...found].flatMap(([key, value]) => {
    const isMap = value instanceof Map;
    const entry = isMap
      ? { record: { keys: keysOf(value)!, values: [...value.values()] } }
      : { value };
    const record = keyed.recordOf(key, entry);
    if (record === undefined) return [];
    const fields = new Map(record.keys.map((name, i) => [name, record.values[i]]));
    return { fields, line: values.located(isMap ? value : found).line };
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
