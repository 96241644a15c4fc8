// An option that can have no effect is reported and not refused, so that a script which passes it
// goes on working.
import { note } from "./streams.ts";

/** @param given each option's value, under its spelling; those that were not given are left out */
export function noteUnused(given: Record<string, unknown>, reason: string): void {
  const names = Object.keys(given).filter((name) => isGiven(given[name]));
  if (names.length === 0) return;
  note(`${names.join(" and ")} ${names.length === 1 ? "has" : "have"} no effect ${reason}`);
}

/** Of options that exclude each other, the first that was given is used. Returns its spelling. */
export function firstGiven(given: Record<string, unknown>): string | undefined {
  const [first, ...others] = Object.entries(given).filter(([, value]) => isGiven(value));
  if (first) noteUnused(Object.fromEntries(others), `with ${first[0]}`);
  return first?.[0];
}

function isGiven(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
}
