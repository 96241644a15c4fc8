// One column in `_strata_commits.layout`.
import { keyName } from "../names.ts";

/** Its stored name; with what the file called it that day, if that was something else. */
export type LayoutEntry = string | [stored: string, day: string];

export function layoutEntry(stored: string, day: string): LayoutEntry {
  return day === keyName(stored) ? stored : [stored, day];
}

export function storedName(entry: LayoutEntry): string {
  return typeof entry === "string" ? entry : entry[0];
}

export function dayName(entry: LayoutEntry): string | undefined {
  return typeof entry === "string" ? undefined : entry[1];
}
