// A diff as text that serves as a commit message, and events in the same manner.
import { jsonText } from "../../../base/json-text.ts";
import type { SqlValue } from "../../../base/value.ts";
import { excerpt, printable } from "../../../base/wording.ts";
import type { ChangeEvent } from "../changes.ts";
import { diffEntries, diffSummary } from "../describe.ts";
import type { Change, Diff, DiffItem } from "../diff.ts";
import type { Profile } from "../profile.ts";
import { type Paint, phraseText } from "./change.ts";
import { type DigestEntry, digestOf, LONGEST_LINE } from "./digest.ts";
import { eventSentence, eventTitle } from "./events.ts";
import { labelOf } from "./label.ts";
import { oneLine, valueText } from "./values.ts";

export interface TextStyle {
  /** Every item and every value, however long. */
  full?: boolean;
  color?: boolean;
}

const COLORS = { added: 32, returned: 32, removed: 31, changed: 33 };
const MARKS = { added: "+", removed: "-", changed: "~" };
const LONGEST_VALUE = 200;
const LONGEST_PATH = 80;

type Painter = (kind: keyof typeof COLORS | Parameters<Paint>[0], text: string) => string;

function painter(color = false): Painter {
  return (kind, text) => color && kind !== "same" ? `\x1b[${COLORS[kind]}m${text}\x1b[0m` : text;
}

/** The summary, a blank line, and then each item. */
export function* diffLines(diff: Diff, profile: Profile, style: TextStyle = {}): Generator<string> {
  const paint = painter(style.color);
  const { entries, leftOut } = style.full
    ? { entries: diffEntries(diff), leftOut: undefined }
    : digestOf(diff, profile);
  yield diffSummary(diff);
  for (const entry of entries) {
    const { kind, item, cells } = entry;
    yield "";
    yield paint(kind, `${MARKS[kind]} ${heading(item, profile, style.full)}`);
    yield* style.full
      ? cells.map((cell) => wholeLine(kind, cell, paint))
      : shortLines(entry as DigestEntry, profile, paint);
  }
  if (leftOut) yield* ["", leftOut];
}

/** A line for each event. In full, a line for each of its values follows. */
export function* eventLines(
  events: Iterable<ChangeEvent>,
  profile: Profile,
  { full, color }: TextStyle = {},
): Generator<string> {
  const paint = painter(color);
  for (const event of events) {
    const { commit: { at, hash }, changes } = event;
    const start = oneLine(
      `${at} ${/^[\da-f]+$/.test(hash) ? hash.slice(0, 7) : excerpt(hash, 40)} `,
    );
    const words = full
      ? eventTitle(event, { withId: true })
      : eventSentence(event, profile, { withId: true });
    yield paint(event.event, start) + excerpt(words, LONGEST_LINE - start.length);
    for (const change of full ? changes : []) {
      if ((change.old ?? change.new) !== null) yield wholeLine(event.event, change, paint);
    }
  }
}

function wholeLine(kind: ChangeEvent["event"], change: Change, paint: Painter): string {
  const [before, after] = [whole(change.old), whole(change.new)];
  const value = kind === "changed"
    ? `${paint("removed", before)} → ${paint("added", after)}`
    : whole(change.new ?? change.old);
  return `    ${oneLine(change.column)}: ${value}`;
}

function whole(value: SqlValue): string {
  return printable(jsonText(value));
}

function shortLines(
  { kind, cells, phrases }: DigestEntry,
  { times }: Profile,
  paint: Painter,
): string[] {
  const line = (path: string, text: string): string =>
    `    ${excerpt(oneLine(path), LONGEST_PATH)}: ${text}`;
  if (kind === "changed") {
    return phrases.flat().map((phrase) => line(phrase.path, phraseText(phrase, paint)));
  }
  return cells.map(({ column, old, new: now }) =>
    line(column, valueText(now ?? old, LONGEST_VALUE, times.get(column)))
  );
}

function heading({ id, record }: DiffItem, profile: Profile, full = false): string {
  const label = oneLine(labelOf(profile, record));
  const ids = profile.ids.length === 0 ? [] : Object.entries(id).filter(([, v]) => v !== null);
  const text = ids.map(([column, value]) => `${oneLine(column)} ${whole(value)}`).join(", ");
  const short = full ? text : excerpt(text, LONGEST_VALUE);
  if (ids.length === 0) return excerpt(label, LONGEST_VALUE);
  const isOwn = label !== oneLine(labelOf({ ...profile, labels: [] }, record));
  return isOwn ? `${short} (${excerpt(label, 150)})` : short;
}
