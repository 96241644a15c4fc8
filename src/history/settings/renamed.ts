// Columns' names on either side of a list of renames.
import { fold } from "../names.ts";
import type { Decisions, Rename } from "./decisions.ts";

/** A record's keys by their newest names. */
export function renamedKeys(keys: readonly string[], renames: readonly Rename[] = []): string[] {
  const names = [...keys];
  const placeOf = (wanted: string): number =>
    names.findIndex((name) => fold(name) === fold(wanted));
  for (const [old, now] of renames) {
    const at = placeOf(old);
    if (at !== -1 && [-1, at].includes(placeOf(now))) names[at] = now;
  }
  return names;
}

/** What a column was called before all the renames. */
export function oldestName(name: string, renames: readonly Rename[] = []): string {
  return renames.reduceRight((name, [old, now]) => fold(name) === fold(now) ? old : name, name);
}

/** An option may name a column by any name that it has had, unless another has taken that name. */
export function newestName(name: string, renames: readonly Rename[] = []): string {
  const taken = renames.findLastIndex(([, now]) => fold(now) === fold(name));
  return afterRenames(name, renames.slice(taken + 1));
}

/** `a.b` follows a rename of `a`. */
export function afterRenames(name: string, renames: readonly Rename[]): string {
  return renames.reduce(
    (name, [old, now]) =>
      fold(`${name}.`).startsWith(fold(`${old}.`)) ? now + name.slice(old.length) : name,
    name,
  );
}

/** The same decisions, with each column that they name put through `rename`. */
export function withNames(decisions: Decisions, rename: (name: string) => string): Decisions {
  const { ids, noise, ignore, numbers, always, versionBy } = decisions;
  return {
    ...decisions,
    ids: ids?.map(rename),
    noise: noise?.map(rename),
    ignore: ignore?.map(rename),
    numbers: numbers?.map(rename),
    always: always?.map(rename),
    versionBy: versionBy === undefined ? undefined : rename(versionBy),
  };
}

/** The same decisions once more columns have been renamed. */
export function withRenames(decisions: Decisions, added: readonly Rename[]): Decisions {
  if (added.length === 0) return decisions;
  const renames = [...decisions.renames ?? [], ...added];
  return { ...withNames(decisions, (name) => afterRenames(name, added)), renames };
}
