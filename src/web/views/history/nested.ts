// A cell that holds a JSON object, shown as the values inside it.
import type { SqlValue } from "../../../base/value.ts";
import type { Change } from "../../../history/travel/diff.ts";

const LARGEST = 20_000;
const MOST_PATHS = 40;
/** JSON.parse would round such an integer. */
const LONG_INTEGER = /[:,[]\s*-?\d{16}/;

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** By their paths. A list stays whole. Undefined for any other cell. */
function leavesOf(column: string, cell: SqlValue): Map<string, SqlValue> | undefined {
  if (typeof cell !== "string" || cell[0] !== "{") return undefined;
  if (cell.length > LARGEST || LONG_INTEGER.test(cell)) return undefined;
  const leaves = (path: string, value: Json): [string, SqlValue][] => {
    if (value === null || typeof value === "string" || typeof value === "number") {
      return [[path, value]];
    }
    const entries = typeof value === "object" && !Array.isArray(value) ? Object.entries(value) : [];
    if (entries.length === 0) return [[path, JSON.stringify(value)]];
    return entries.flatMap(([key, inner]) => leaves(`${path}.${key}`, inner));
  };
  try {
    return new Map(leaves(column, JSON.parse(cell)));
  } catch {
    return undefined;
  }
}

/** The change itself, unless it is a few changes inside an object. */
export function byPath(change: Change): Change[] {
  const [before, after] = [change.old, change.new]
    .map((cell) => cell === null ? new Map<string, SqlValue>() : leavesOf(change.column, cell));
  if (!before || !after) return [change];
  const inside = Array.from(
    new Set([...after.keys(), ...before.keys()]),
    (column) => ({ column, old: before.get(column) ?? null, new: after.get(column) ?? null }),
  ).filter(({ old, new: now }) => old !== now);
  return inside.length > 0 && inside.length <= MOST_PATHS ? inside : [change];
}

/** A cell's value; or of an object, the first value under each of its keys that says something. */
export function tellingParts(column: string, cell: SqlValue): [path: string, value: SqlValue][] {
  const all = [...leavesOf(column, cell) ?? [[column, cell] as const]]
    .filter(([path, value]) =>
      (value ?? "") !== "" && (path === column || !/^(false|\[\]|\{\})$/.test(`${value}`))
    );
  const byKey = Map.groupBy(all, ([path]) => path.slice(column.length).split(".")[1]);
  return Array.from(byKey.values(), ([[path, value]]) => [path, value]);
}
