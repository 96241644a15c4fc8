// A diff as Markdown tables, for an issue or a pull request.
import { jsonText } from "../../../base/json-text.ts";
import type { SqlValue } from "../../../base/value.ts";
import { excerpt, printable } from "../../../base/wording.ts";
import { diffEntries, type DiffEntry, diffSummary } from "../describe.ts";
import type { Change, Diff } from "../diff.ts";
import type { Profile } from "../profile.ts";
import type { Phrase } from "./change.ts";
import type { Part } from "./edits.ts";
import { digestOf, FEW_VALUES, LONGEST_LINE } from "./digest.ts";
import { labelOf } from "./label.ts";
import { epochText } from "./values.ts";

type Cell = Part[];
type Entry = DiffEntry & { phrases?: Phrase[][] };

const TAGS = { same: ["", ""], removed: ["<del>", "</del>"], added: ["<ins>", "</ins>"] };
const MOST_COLUMNS = 12;

export function* diffMarkdown(diff: Diff, profile: Profile, full = false): Generator<string> {
  const digest = full ? undefined : digestOf(diff, profile);
  const entries: Entry[] = digest?.entries ?? [...diffEntries(diff)];
  const of = (kind: Entry["kind"]): Entry[] => entries.filter((entry) => entry.kind === kind);
  const valueCell = (column: string, value: SqlValue): Cell => {
    const unit = full ? undefined : profile.times.get(column);
    return cellOf((unit && epochText(value, unit)) ?? value);
  };
  const ids = profile.ids;
  const hasLabel = profile.labels.length > 0 || ids.length === 0;
  const nameHeader = [...hasLabel ? ["Item"] : [], ...ids];
  const nameCells = ({ item }: Entry): Cell[] =>
    [...hasLabel ? [labelOf(profile, item.record)] : [], ...ids.map((id) => item.id[id])].map(
      cellOf,
    );

  yield `**${diffSummary(diff)}**`;
  for (
    const [kind, title, side] of [["added", "Added", "to"], ["removed", "Removed", "from"]] as const
  ) {
    const all = diff.columns[side];
    const isWhole = full || all.length <= FEW_VALUES;
    const shown = new Set(of(kind).flatMap(({ cells }) => cells.map(({ column }) => column)));
    const columns = isWhole ? all : [...shown].filter((column) => !profile.labels.includes(column));
    const rows = of(kind).map((entry) => [
      ...isWhole ? [] : nameCells(entry),
      ...columns.map((column) => valueCell(column, entry.item.record[column])),
    ]);
    yield* table(title, [...isWhole ? [] : nameHeader, ...columns], rows, full);
  }
  const changeCells = (change: Change, phrase?: Phrase): Cell[] => {
    const { column } = change;
    if (!phrase || phrase.path === column && phrase.old !== undefined && phrase.new !== undefined) {
      return [cellOf(column), valueCell(column, change.old), valueCell(column, change.new)];
    }
    const { path, parts, remark } = phrase;
    const without = (kind: Part["kind"]): Cell => parts!.filter((part) => part.kind !== kind);
    if (parts) return [cellOf(path), without("added"), without("removed")];
    return [path, phrase.old ?? null, phrase.new ?? remark ?? null].map(cellOf);
  };
  const rows = of("changed").flatMap((entry) =>
    entry.cells.flatMap((change, i) =>
      (entry.phrases?.[i] ?? [undefined])
        .map((phrase) => [...nameCells(entry), ...changeCells(change, phrase)])
    )
  );
  yield* table("Changed", [...nameHeader, "Column", "Old", "New"], rows, full);
  if (digest?.leftOut) yield* ["", digest.leftOut];
}

function cellOf(value: SqlValue): Cell {
  const text = typeof value === "string" ? value : value === null ? "" : jsonText(value);
  return [{ kind: "same", text }];
}

function* table(title: string, header: string[], rows: Cell[][], full: boolean): Generator<string> {
  if (rows.length === 0) return;
  // With too many, the middle ones go: the first say which item it is, and the last what changed.
  const fitting = <T>(cells: T[]): T[] =>
    full ? cells : cells.toSpliced(MOST_COLUMNS - 3, cells.length - MOST_COLUMNS);
  const line = (cells: Cell[]): string => rowText(fitting(cells), full);
  const rule = `|${" --- |".repeat(fitting(header).length)}`;
  yield* ["", `### ${title}`, "", line(header.map(cellOf)), rule];
  yield* rows.map(line);
}

/** The longest texts give way until the row, with its escapes, fits. */
function rowText(cells: Cell[], full: boolean): string {
  for (let most = full ? Infinity : LONGEST_LINE;; most = Math.floor(most * 0.85)) {
    // A passage of many small edits would not fit even with one letter for each.
    const texts = cells.map((parts) =>
      parts.slice(0, most).map(({ kind, text }) => TAGS[kind].join(escaped(excerpt(text, most))))
        .join("")
    );
    const row = `| ${texts.join(" | ")} |`;
    if (full || row.length <= LONGEST_LINE) return row;
  }
}

function escaped(text: string): string {
  return printable(text.replaceAll("\r\n", "\n"))
    .replace(/[\\`*_[\]|~$]/g, "\\$&")
    .replace(/[&<>@]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll("\n", "<br>");
}
