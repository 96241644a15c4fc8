// A diff, or events, as JSON or rows. These formats leave nothing out.
import type { Value } from "../../base/value.ts";
import { grouped } from "../../base/wording.ts";
import type { ChangeEvent } from "./changes.ts";
import type { Change, ChangedItem, Diff, DiffItem } from "./diff.ts";

export function isEmpty({ added, removed, changed }: Diff): boolean {
  return added.length + removed.length + changed.length === 0;
}

/** One line, fit for the subject of a commit. */
export function diffSummary(diff: Diff): string {
  const counts = (["added", "removed", "changed"] as const).map((kind) =>
    `${grouped(diff[kind].length)} ${kind}`
  );
  return isEmpty(diff) ? "No changes" : counts.join(", ");
}

export function diffCounts({ added, removed, changed }: Diff): Value {
  return object({ added: added.length, removed: removed.length, changed: changed.length });
}

/** `{"added": [record], "removed": [record], "changed": [{"id": {}, "changes": {column: {old, new}}}]}` */
export function diffJson(
  { added, removed, changed, columns }: Diff,
  cell: (value: Value) => Value = (value) => value,
): Value {
  const records = (items: DiffItem[], keys: string[]): Value =>
    items.map(({ record }) => new Map(keys.map((key) => [key, cell(record[key])])));
  const change = ({ id, changes }: ChangedItem): Value =>
    object({
      id: object(id),
      changes: new Map(
        changes.map((
          { column, old, new: now },
        ) => [column, object({ old: cell(old), new: cell(now) })]),
      ),
    });
  return object({
    added: records(added, columns.to),
    removed: records(removed, columns.from),
    changed: changed.map(change),
  });
}

function object(members: Record<string, Value>): Value {
  return new Map(Object.entries(members));
}

export const DIFF_COLUMNS = ["change", "id", "column", "old", "new"];

/** One row for each value. An id of several columns is a JSON array. */
export function* diffRows(diff: Diff): Generator<Value[]> {
  for (const { kind, item, cells } of diffEntries(diff)) {
    const ids = Object.values(item.id);
    const start = [kind, ids.length === 1 ? ids[0] : ids];
    if (cells.length === 0) yield [...start, null, null, null];
    for (const cell of cells) yield [...start, cell.column, cell.old, cell.new];
  }
}

export const EVENT_COLUMNS = ["commit_at", "commit", "event", "id", "label", "old", "new"];

/** `id`, `old` and `new` are objects. An item has no `old` as it arrives, and no `new` as it leaves. */
export function eventRow({ commit, event, id, label, changes }: ChangeEvent): Value[] {
  const side = (name: "old" | "new"): Value =>
    new Map(changes.map((change) => [change.column, change[name]]));
  const old = event === "changed" || event === "removed" ? side("old") : null;
  const now = event === "removed" ? null : side("new");
  return [commit.at, commit.hash, event, object(id), label, old, now];
}

export interface DiffEntry {
  kind: "added" | "removed" | "changed";
  item: DiffItem;
  cells: Change[];
}

/** Each item with the values worth showing: not its ids, and not its nulls. */
export function* diffEntries(diff: Diff): Generator<DiffEntry> {
  const filled = ({ id, record }: DiffItem, columns: string[]): string[] =>
    columns.filter((column) => record[column] !== null && !Object.hasOwn(id, column));
  for (const item of diff.added) {
    const cells = filled(item, diff.columns.to).map((column) => ({
      column,
      old: null,
      new: item.record[column],
    }));
    yield { kind: "added", item, cells };
  }
  for (const item of diff.removed) {
    const cells = filled(item, diff.columns.from).map((column) => ({
      column,
      old: item.record[column],
      new: null,
    }));
    yield { kind: "removed", item, cells };
  }
  for (const item of diff.changed) yield { kind: "changed", item, cells: item.changes };
}
