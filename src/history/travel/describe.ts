// A diff as text, Markdown, JSON or rows. Values are written as JSON, so that "1" and 1 differ.
import { jsonText } from "../../base/json-text.ts";
import type { SqlValue, Value } from "../../base/value.ts";
import { excerpt, grouped, printable } from "../../base/wording.ts";
import type { ChangedItem, Diff, DiffItem } from "./diff.ts";

const COLORS = { added: 32, removed: 31, changed: 33 };
const MARKS = { added: "+", removed: "-", changed: "~" };
const LABEL_COLUMN = /^(name|title|label)$/i;

type Kind = keyof typeof MARKS;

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

/** The summary, a blank line, and then each item. */
export function* diffLines(diff: Diff, color = false): Generator<string> {
  const paint = (kind: Kind, text: string): string =>
    color ? `\x1b[${COLORS[kind]}m${text}\x1b[0m` : text;
  yield diffSummary(diff);
  for (const { kind, item, cells } of entries(diff)) {
    yield "";
    yield paint(kind, `${MARKS[kind]} ${heading(item)}`);
    for (const { column, old, new: now } of cells) {
      const [before, after] = [paint("removed", shown(old)), paint("added", shown(now))];
      const value = kind === "changed"
        ? `${before} → ${after}`
        : shown(kind === "added" ? now : old);
      yield `    ${plain(column)}: ${value}`;
    }
  }
}

export function* diffMarkdown(diff: Diff): Generator<string> {
  yield `**${diffSummary(diff)}**`;
  for (
    const [title, items, columns] of [
      ["Added", diff.added, diff.columns.to],
      ["Removed", diff.removed, diff.columns.from],
    ] as const
  ) {
    const rows = items.map(({ record }) => columns.map((column) => record[column]));
    yield* markdownTable(title, columns, rows);
  }
  const ids = Object.keys(diff.changed[0]?.id ?? {});
  const rows = diff.changed.flatMap(({ id, changes }) =>
    changes.map((change) => [...Object.values(id), change.column, change.old, change.new])
  );
  yield* markdownTable("Changed", [...ids, "Column", "Old", "New"], rows);
}

function* markdownTable(
  title: string,
  header: readonly string[],
  rows: SqlValue[][],
): Generator<string> {
  if (rows.length === 0) return;
  const line = (cells: readonly SqlValue[]): string => `| ${cells.map(markdownCell).join(" | ")} |`;
  yield* ["", `### ${title}`, "", line(header), `|${" --- |".repeat(header.length)}`];
  for (const row of rows) yield line(row);
}

function markdownCell(value: SqlValue): string {
  if (typeof value !== "string") return value === null ? "" : jsonText(value);
  return printable(value.replaceAll("\r\n", "\n"))
    .replace(/[\\`*_[\]|~$]/g, "\\$&")
    .replace(/[&<>@]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll("\n", "<br>");
}

/** `{"added": [record], "removed": [record], "changed": [{"id": {}, "changes": {column: {old, new}}}]}` */
export function diffJson({ added, removed, changed, columns }: Diff): Value {
  const records = (items: DiffItem[], keys: string[]): Value =>
    items.map(({ record }) => new Map(keys.map((key) => [key, record[key]])));
  const change = ({ id, changes }: ChangedItem): Value =>
    object({
      id: object(id),
      changes: new Map(changes.map(({ column, ...values }) => [column, object(values)])),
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
  for (const { kind, item, cells } of entries(diff)) {
    const ids = Object.values(item.id);
    const start = [kind, ids.length === 1 ? ids[0] : ids];
    if (cells.length === 0) yield [...start, null, null, null];
    for (const cell of cells) yield [...start, cell.column, cell.old, cell.new];
  }
}

/** Each item with the values worth showing: not its ids, and not its nulls. */
function* entries(
  diff: Diff,
): Generator<{ kind: Kind; item: DiffItem; cells: ChangedItem["changes"] }> {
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

function heading({ id, record }: DiffItem): string {
  const ids = Object.entries(id).map(([column, value]) => `${plain(column)} ${shown(value)}`);
  const label = Object.keys(record).find((key) =>
    LABEL_COLUMN.test(key) && !Object.hasOwn(id, key)
  );
  const name = label === undefined ? null : record[label];
  return ids.join(", ") +
    (typeof name === "string" && name !== "" ? ` (${plain(excerpt(name))})` : "");
}

function shown(value: SqlValue): string {
  return printable(jsonText(value));
}

function plain(text: string): string {
  return printable(text).replaceAll("\n", "\\n");
}
