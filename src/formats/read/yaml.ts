import type { Value } from "../../base/value.ts";
import type { Input } from "./input.ts";
import { ListReader } from "./list.ts";
import { type Candidate, choosePath, leadsTo, missingPath } from "./path.ts";
import type { BufferReader, ReadOptions } from "./reader.ts";
import { findItems, YamlItemReader } from "./yaml-items.ts";
import { YamlValues } from "./yaml-values.ts";

/** Each document is a record, a list of records, or has one of those at `path`. */
export function readYaml(input: Input, options: ReadOptions): BufferReader {
  let warned = false;
  const warnOnce = (message: string): void => {
    if (!warned) options.note?.(message);
    warned = true;
  };
  while (!input.ended) input.refill();
  const items = options.path ? undefined : findItems(input.bytes);
  if (items) return new YamlItemReader(input, items, warnOnce);

  const values = new YamlValues(input.readText(), warnOnce);
  const documents = values.documents();
  let foundPath: string | undefined;
  if (!options.path && options.findPath && documents.length === 1) {
    foundPath = choosePath([...findLists(documents[0], "", 1)], options.note);
  }
  const path = options.path || foundPath;
  const records = documents.flatMap((document) => {
    const found = path === undefined ? document : valueAt(document, path);
    return Array.isArray(found) ? found : [found];
  });
  return new ListReader(records.map((value) => values.located(value)), foundPath);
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
