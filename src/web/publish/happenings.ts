// All that happened in a history, with the values of its columns.
import type { SqlValue } from "../../base/value.ts";
import { newestAt, valuesSql } from "../../history/travel/as-of.ts";
import { type HistoryLayout, select } from "../../history/travel/layout.ts";
import type { Point } from "../../history/travel/points.ts";
import { type EventKind, Sweep } from "../../history/travel/sweep.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { toCell } from "./format.ts";

export interface Happening {
  /** The commit's id. */
  commit: number;
  item: number;
  kind: EventKind;
  /** One for each of the layout's columns. A side is absent if the item is. */
  before?: SqlValue[];
  after?: SqlValue[];
}

/** In the order of the commits. */
export function happeningsOf(layout: HistoryLayout, points: Point[]): Iterator<Happening, void> {
  if (!layout.hasItems) return recordHappenings(layout, points);
  return new Sweep(layout, valuesSql(layout, layout.columns), undefined).moves(points.at(-1)!)
    .map(({ commit, item, kind, before, after }) => (
      { commit, item, kind, before: before?.values, after: after?.values }
    ));
}

/** With no ids, a record is an item for as long as it stays the same. */
function* recordHappenings(layout: HistoryLayout, points: Point[]): Generator<Happening, void> {
  const names = ["0", ...layout.columns.map(({ name }) => quoteName(name))];
  const sql = `select ${names} from ${quoteName(layout.namespace.name)} where _commit = ?`;
  const items = new Map<string, number>();
  let present = new Map<number, SqlValue[]>();
  for (const point of points) {
    const [commit, now] = [point.id, new Map<number, SqlValue[]>()];
    const twins = new Map<string, number>();
    for (const [, ...after] of select(layout, sql, [newestAt(layout, point)])) {
      const content = JSON.stringify(after.map(toCell));
      twins.set(content, (twins.get(content) ?? 0) + 1);
      const key = twins.get(content) + content;
      const kind = items.has(key) ? "returned" : "added";
      if (kind === "added") items.set(key, items.size + 1);
      const item = items.get(key)!;
      now.set(item, after);
      if (!present.has(item)) yield { commit, item, kind, after };
    }
    for (const [item, before] of present) {
      if (!now.has(item)) yield { commit, item, kind: "removed", before };
    }
    present = now;
  }
}
