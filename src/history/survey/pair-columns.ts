// Finds the columns whose facts stand in lists such as [{"name": "Cause", "value": "Tree"}].
import type { DataRecord, Value } from "../../base/value.ts";
import { count } from "../../base/wording.ts";
import { splitPairs } from "../../formats/read/pairs.ts";
import { sum, type Verdict } from "./survey.ts";

const MOST_NAMES = 60;

export function decidePairs(records: readonly DataRecord[]): Verdict {
  const lists = new Map<string, Value[][]>();
  const visit = (value: Value, path: string): void => {
    if (value instanceof Map) value.forEach((item, key) => visit(item, `${path}.${key}`));
    if (!Array.isArray(value) || value.length === 0) return;
    if (!lists.has(path)) lists.set(path, []);
    lists.get(path)!.push(value);
  };
  for (const { keys, values } of records) keys.forEach((key, i) => visit(values[i], key));
  const found = [...lists].flatMap(([path, all]) => {
    const names = all.map(namesIn);
    if (all.length < 2 || names.some((list) => list.length === 0)) return [];
    // The names of fields come again in record after record; the names of things do not.
    const { size } = new Set(names.flat());
    const recur = size > 1 && size <= MOST_NAMES && sum(names, (list) => list.length) >= size * 2;
    return recur ? [{ path, size }] : [];
  });
  if (found.length === 0) return {};
  return {
    decisions: { pairs: found.map(({ path }) => path) },
    findings: found.map(({ path, size }) => ({
      topic: "records",
      choice: `the pairs in ${path} become columns`,
      evidence: `the same ${count(size, "name")} recur`,
    })),
  };
}

/** None unless every item has a value, under a name of its own. */
function namesIn(list: Value[]): string[] {
  const hasValue = (item: Value): boolean =>
    item instanceof Map && item.keys().some((key) => /^(v|val)$|value$/i.test(key));
  const names = list.some(hasValue) ? splitPairs(list)?.pairs.map(([name]) => name) ?? [] : [];
  return new Set(names).size === names.length ? names : [];
}
