import type { Value } from "../../base/value.ts";
import type { KeyedRows, Row } from "./rows.ts";

export interface RowChange {
  before: Row;
  after: Row;
  /** The columns that differ, of those that both files have. */
  columns: string[];
}

export interface Comparison {
  added: Row[];
  removed: Row[];
  changed: RowChange[];
  columnsAdded: string[];
  columnsRemoved: string[];
}

export function compareRows(previous: KeyedRows, current: KeyedRows): Comparison {
  const oldColumns = new Set(previous.columns ?? current.columns);
  const newColumns = new Set(current.columns ?? previous.columns);
  const changed = [];
  for (const [id, after] of current.rows) {
    const before = previous.rows.get(id);
    if (!before) continue;
    const columns = [...new Set([...before.keys(), ...after.keys()])].filter((column) =>
      oldColumns.has(column) && newColumns.has(column) &&
      !isSame(before.get(column), after.get(column))
    );
    if (columns.length > 0) changed.push({ before, after, columns });
  }
  return {
    added: onlyIn(current, previous),
    removed: onlyIn(previous, current),
    changed,
    columnsAdded: [...newColumns].filter((column) => !oldColumns.has(column)),
    columnsRemoved: [...oldColumns].filter((column) => !newColumns.has(column)),
  };
}

function onlyIn({ rows }: KeyedRows, other: KeyedRows): Row[] {
  return [...rows].filter(([id]) => !other.rows.has(id)).map(([, row]) => row);
}

/** 1, 1.0 and true are the same, and so are floats that differ by a rounding error. */
function isSame(a: Value = null, b: Value = null): boolean {
  if (a === b) return true;
  if ([a, b].some((value) => value === null || ["string", "bigint"].includes(typeof value))) {
    return false;
  }
  const [x, y] = [Number(a), Number(b)];
  if (Number.isInteger(x) && Number.isInteger(y)) return x === y;
  const size = Math.max(Math.abs(x), Math.abs(y));
  return Object.is(x, y) || size < Infinity && Math.abs(x - y) <= Number.EPSILON * size;
}
