import type { SqlValue, Value } from "../../base/value.ts";
import { fromCell, isUnchanged, sameValue, toCell } from "../cells.ts";
import type { Noise } from "../record/noise.ts";
import type { Shape } from "../record/shape.ts";
import type { Column, Columns } from "./columns.ts";

/** An item as it is held in memory while it is present. */
export interface Item {
  readonly id: number;
  /** Its `_item_id`. */
  readonly itemId: string;
  /** Its latest values, by column index. Columns past the end are null. */
  cells: SqlValue[];
  /** By column index, the version row that set the value; 0, or past the end, for the first. */
  sources: number[];
  version: number;
  /** The commit of its last change. */
  commit: number;
  /** The commit at which its current stay began. */
  since: number;
  /** Whether its row in the item table is missing, behind or current. */
  row: "missing" | "stale" | "current";
}

export function newItem(id: number, itemId: string): Item {
  return {
    id,
    itemId,
    cells: [],
    sources: [],
    version: 0,
    commit: 0,
    since: 0,
    row: "missing",
  };
}

/** Whether a record differs from the item in more than noise. */
export function differs(
  item: Item,
  columns: Columns,
  shape: Shape,
  values: readonly Value[],
  noise: (column: Column) => Noise | boolean,
): boolean {
  const places = columns.placesIn(shape, values);
  for (const column of columns.list) {
    const within = noise(column);
    if (within === true) continue;
    const place = column.index < places.length ? places[column.index] : -1;
    const value = place === -1 ? null : values[place];
    const stored = item.cells[column.index] ?? null;
    const cell = toCell(value);
    if (stored === cell) continue;
    if (within === false || typeof value !== "object") {
      if (!isUnchanged(stored, cell, value)) return true;
    } else {
      const [was, now] = [fromCell(stored), value].map((each) => within.without(column.name, each));
      if (!sameValue(was, now)) return true;
    }
  }
  return false;
}

/** Move what has changed into the item's cells. A first version changes every key that it has. */
export function takeChanges(
  item: Item,
  columns: Columns,
  shape: Shape,
  values: readonly Value[],
): Column[] {
  const places = columns.placesIn(shape, values);
  item.cells = widened(item.cells, columns.list.length, null);
  const changed: Column[] = [];
  for (const column of columns.list) {
    const place = column.index < places.length ? places[column.index] : -1;
    const value = place === -1 ? null : values[place];
    const cell = toCell(value);
    if (item.version ? isUnchanged(item.cells[column.index], cell, value) : place === -1) continue;
    columns.admit(column, cell);
    item.cells[column.index] = cell;
    changed.push(column);
  }
  return changed;
}

/** Note that a version after the item's first has set these columns. */
export function noteSources(item: Item, changed: readonly Column[], version: number): void {
  item.sources = widened(item.sources, item.cells.length, 0);
  for (const { index } of changed) item.sources[index] = version;
}

/** Sized once, since an array that grows by pushing keeps half as much again in reserve. */
function widened<T>(values: T[], length: number, filler: T): T[] {
  if (values.length === length) return values;
  const wide = new Array<T>(length);
  for (let i = 0; i < length; i++) wide[i] = i < values.length ? values[i] : filler;
  return wide;
}
