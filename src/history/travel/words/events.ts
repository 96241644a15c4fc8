// An event in one line, for a feed or a list.
import { count, excerpt } from "../../../base/wording.ts";
import type { ChangeEvent } from "../changes.ts";
import type { Change } from "../diff.ts";
import type { Profile } from "../profile.ts";
import { describeChange, phraseText } from "./change.ts";
import { oneLine, valueText } from "./values.ts";

const VERBS = {
  added: "was added",
  changed: "changed",
  removed: "was removed",
  returned: "came back",
};
const LONGEST_DETAILS = 240;
const FEW = 6;

/** What words need of an event; an item of a diff has it too. */
export type Happening = Pick<ChangeEvent, "event" | "changes">;

/** `Dixie Fire changed` */
export function eventTitle({ label, event }: Pick<ChangeEvent, "label" | "event">): string {
  return `${oneLine(label)} ${VERBS[event]}`;
}

/** `Dixie Fire changed: AcresBurned 85000 → 103910, PercentContained 15 → 17` */
export function eventSentence(event: ChangeEvent, profile: Profile): string {
  const details = eventDetails(event, profile);
  return details === "" ? eventTitle(event) : `${eventTitle(event)}: ${details}`;
}

/** The part of {@link eventSentence} after the colon. */
export function eventDetails(happening: Happening, profile: Profile): string {
  const changes = tellingChanges(happening, profile);
  const shown: string[] = [];
  for (const change of changes) {
    const text = `${oneLine(excerpt(change.column))} ${briefly(happening, change, profile)}`;
    if (shown.length > 0 && [...shown, text].join(", ").length > LONGEST_DETAILS) break;
    shown.push(text);
  }
  const left = changes.length - shown.length;
  return shown.join(", ") + (left > 0 ? ` and ${count(left, "more column")}` : "");
}

function briefly({ event }: Happening, change: Change, { times }: Profile): string {
  const unit = times.get(change.column);
  if (event !== "changed") return valueText(change.new ?? change.old, 60, unit);
  const [phrase, ...others] = describeChange(change, unit);
  const text = phraseText(phrase);
  return others.length > 0 || phrase.path !== change.column || text.length > 120 ? "edited" : text;
}

/**
 * What is worth showing of an event, the most telling first. For an item that came or went, that is
 * its telling columns, or all of them if they are few. Noise is left out, unless there is no more.
 */
export function tellingChanges({ event, changes }: Happening, profile: Profile): Change[] {
  const { telling, measures, noise, ids, labels } = profile;
  const meant = changes.filter(({ column }) => !noise.includes(column));
  const order = [...labels, ...telling, ...measures];
  const place = ({ column }: Change): number => order.indexOf(column) >>> 0;
  const sorted = (meant.length > 0 ? meant : changes).toSorted((a, b) => place(a) - place(b));
  if (event === "changed") return sorted;
  const filled = sorted.filter(({ column, old, new: now }) =>
    (now ?? old ?? "") !== "" && !ids.includes(column) && !labels.includes(column)
  );
  return filled.length <= FEW ? filled : filled.filter(({ column }) => telling.includes(column));
}
