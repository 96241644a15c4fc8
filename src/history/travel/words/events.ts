// An event in one line, for a feed or a list.
import { count, excerpt } from "../../../base/wording.ts";
import type { ChangeEvent } from "../changes.ts";
import type { Change } from "../diff.ts";
import type { Profile } from "../profile.ts";
import { describeChange, phraseText } from "./change.ts";
import { type Happening, tellingChanges, VERBS } from "./telling.ts";
import { oneLine, valueText } from "./values.ts";

const LONGEST_DETAILS = 240;

/** `Dixie Fire changed`, or with the id, `Dixie Fire (8d3c1f52) changed`. */
export function eventTitle(
  { label, event, id }: Pick<ChangeEvent, "label" | "event" | "id">,
  { withId = false } = {},
): string {
  const whole = Object.values(id).filter((value) => value !== null).join(", ");
  // The start of a hash or a UUID is enough for log and blame.
  const short = /^[\da-f-]{32,}$/i.test(whole) ? whole.slice(0, 8) : excerpt(whole, 40);
  const name = withId && short !== "" && whole !== label ? `${label} (${short})` : label;
  return `${excerpt(oneLine(name), 150)} ${VERBS[event]}`;
}

/** `Dixie Fire changed: AcresBurned 85000 → 103910, PercentContained 15 → 17` */
export function eventSentence(
  event: ChangeEvent,
  profile: Profile,
  { withId = false } = {},
): string {
  const [title, details] = [eventTitle(event, { withId }), eventDetails(event, profile)];
  return details === "" ? title : `${title}: ${details}`;
}

/** The part of {@link eventSentence} after the colon. */
export function eventDetails(happening: Happening, profile: Profile): string {
  const changes = tellingChanges(happening, profile);
  const shown: string[] = [];
  for (const change of changes) {
    const text = briefly({ ...happening, changes }, change, profile);
    if (shown.length > 0 && [...shown, text].join(", ").length > LONGEST_DETAILS) break;
    shown.push(text);
  }
  const left = changes.length - shown.length;
  return shown.join(", ") + (left > 0 ? ` and ${count(left, "more column")}` : "");
}

function briefly({ event, changes }: Happening, change: Change, profile: Profile): string {
  const [column, unit] = [oneLine(excerpt(change.column)), profile.times.get(change.column)];
  if (event !== "changed") return `${column} ${valueText(change.new ?? change.old, 40, unit)}`;
  const phrases = describeChange(change, profile);
  const text = phrases.map((phrase) => `${oneLine(excerpt(phrase.path))} ${phraseText(phrase)}`)
    .join(", ");
  if (changes.length === 1) return excerpt(text, LONGEST_DETAILS);
  return text.length > LONGEST_DETAILS / 2 ? `${column} edited` : text;
}
