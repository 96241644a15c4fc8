// What there is to say of an event. Browsers run this too.
import type { ChangeEvent } from "../changes.ts";
import type { Change } from "../diff.ts";
import type { Profile } from "../profile.ts";

export const VERBS = {
  added: "was added",
  changed: "changed",
  removed: "was removed",
  returned: "came back",
};
const FEW = 6;

/** What words need of an event; an item of a diff has it too. */
export type Happening = Pick<ChangeEvent, "event" | "changes">;

/**
 * What is worth showing of an event, the most telling first. For an item that came or went, that is
 * its telling columns, or all of them if they are few. Noise is left out, unless there is no more.
 */
export function tellingChanges(
  { event, changes }: Happening,
  profile: Pick<Profile, "telling" | "measures" | "noise" | "ids" | "labels">,
): Change[] {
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
