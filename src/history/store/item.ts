import type { SqlValue, Value } from "../../base/value.ts";
import { isUnchanged, toCell } from "../cells.ts";
import type { Shape } from "../record/shape.ts";
import type { Column, Columns } from "./columns.ts";

/** An item as it is held in memory while it is present. */
export interface Item {
  readonly id: number;
  /** Its `_item_id`. */
  readonly itemId: string;
  /** Its latest values, by column index. Columns past the end are null. */
  readonly cells: SqlValue[];
  /** For each column that has changed since the first version, the version row that set it. */
  readonly sources: Map<number, number>;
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
    sources: new Map(),
    version: 0,
    commit: 0,
    since: 0,
    row: "missing",
  };
}

/** Move what has changed into the item's cells. A first version changes every key that it has. */
export function takeChanges(
  item: Item,
  columns: Columns,
  shape: Shape,
  values: readonly Value[],
): Column[] {
  const places = columns.placesIn(shape, values);
  const changed: Column[] = [];
  for (const column of columns.list) {
    const place = column.index < places.length ? places[column.index] : -1;
    const value = place === -1 ? null : values[place];
    const cell = toCell(value);
    if (column.index === item.cells.length) item.cells.push(null);
    if (item.version ? isUnchanged(item.cells[column.index], cell, value) : place === -1) continue;
    columns.admit(column, cell);
    item.cells[column.index] = cell;
    changed.push(column);
  }
  return changed;
}
