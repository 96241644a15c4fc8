// The part of a diff that people are shown, and the counts of the rest.
import { count, grouped } from "../../../base/wording.ts";
import { diffEntries, type DiffEntry } from "../describe.ts";
import type { Change, Diff } from "../diff.ts";
import type { Profile } from "../profile.ts";
import { describeChange, type Phrase } from "./change.ts";
import { tellingChanges } from "./telling.ts";

export const LONGEST_LINE = 400;
/** A record with no more values than this is shown whole. */
export const FEW_VALUES = 8;

const MOST_ITEMS = 50;
const MOST_LINES = 300;
const MOST_CHANGES = 20;

export interface DigestEntry extends DiffEntry {
  /** For each of a changed item's cells. */
  phrases: Phrase[][];
}

export interface Digest {
  entries: DigestEntry[];
  /** A sentence, if anything is. */
  leftOut?: string;
}

/** The three kinds take turns, so that a thousand additions do not hide the one removal. */
export function digestOf(diff: Diff, profile: Profile): Digest {
  const byKind = Array.from(
    Map.groupBy(diffEntries(diff), ({ kind }) => kind),
    ([kind, all]) => ({ kind, all, shown: [] as DigestEntry[] }),
  );
  let [items, lines, values] = [0, 0, 0];
  for (let turn = 0; turn < MOST_ITEMS; turn++) {
    for (const { all, shown } of byKind) {
      if (turn >= all.length || items >= MOST_ITEMS || lines >= MOST_LINES) continue;
      const { kind, item } = all[turn];
      const meant = withoutNoise(all[turn].cells, profile);
      const cells = cellsToShow(kind, meant, profile);
      const phrases = cells.map((cell) => kind === "changed" ? describeChange(cell, profile) : []);
      shown.push({ kind, item, cells, phrases });
      items++;
      lines += 2 + Math.max(cells.length, phrases.flat().length);
      values += meant.length - cells.length;
    }
  }
  const missing = byKind.flatMap(({ kind, all, shown }) =>
    all.length > shown.length ? count(all.length - shown.length, `${kind} item`) : []
  );
  if (values > 0) missing.push(`${grouped(values)} more of these items' values`);
  return {
    entries: byKind.flatMap(({ shown }) => shown),
    leftOut: missing.length > 0
      ? `Left out: ${missing.join(", ")}. --full prints everything.`
      : undefined,
  };
}

function withoutNoise(cells: Change[], { noise }: Profile): Change[] {
  const meant = cells.filter(({ column }) => !noise.includes(column));
  return meant.length > 0 ? meant : cells;
}

function cellsToShow(event: DiffEntry["kind"], changes: Change[], profile: Profile): Change[] {
  if (changes.length <= (event === "changed" ? MOST_CHANGES : FEW_VALUES)) return changes;
  return tellingChanges({ event, changes }, profile).slice(0, MOST_CHANGES);
}
