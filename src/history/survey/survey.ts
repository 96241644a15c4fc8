// What a survey finds. It is plain data: `strata survey --json` prints it as it is.
import type { Decisions } from "../settings/decisions.ts";

export type Topic =
  | "records"
  | "version"
  | "id"
  | "duplicates"
  | "noise"
  | "renames"
  | "bad scrapes"
  | "numbers";

/** One decision in words, with the reason for it. */
export interface Finding {
  topic: Topic;
  choice: string;
  evidence: string;
  /** The options of the next best choice, where it is close. */
  runnerUp?: string;
}

/** Something that the data did not settle. */
export interface Doubt {
  problem: string;
  /** The option that settles it. */
  remedy: string;
  /** An import would give nonsense. */
  blocks?: boolean;
}

/** How a file's history should be imported, and why. */
export interface Survey {
  file: string;
  versions: number;
  /** The number of versions that were read. */
  sampled: number;
  /** Those that were given, and the rest. */
  decisions: Decisions;
  /** The share of a version's items that the next one has too. */
  carryOver?: number;
  findings: Finding[];
  doubts: Doubt[];
  /** False if a doubt blocks the import. */
  fit: boolean;
}

/** What one step of a survey adds to it. */
export interface Verdict {
  decisions?: Decisions;
  carryOver?: number;
  findings?: Finding[];
  doubts?: Doubt[];
}

/** `97%`, rounded down so that only all is 100%. */
export function percent(share: number): string {
  return `${Math.floor(share * 100 + 1e-9)}%`;
}

/** A part of a whole that may be nothing. */
export function share(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

export function sum<T>(items: Iterable<T>, amount: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += amount(item);
  return total;
}

/** The first of the items with the highest score. */
export function best<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let [leader, most]: [T | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const points = score(item);
    if (points > most) [leader, most] = [item, points];
  }
  return leader;
}

const LONGEST_LIST = 90;

/** As many as fit a line, and the number of the rest. The command lists them all. */
export function abridged(names: readonly string[]): string {
  const shown = names.filter((_, i) =>
    i === 0 || names.slice(0, i + 1).join().length <= LONGEST_LIST
  );
  const rest = names.length - shown.length;
  return shown.join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
