// What a run can tell the user about better options.
import { jsonText } from "../base/json-text.ts";
import { didYouMean } from "../base/wording.ts";
import { fold, keyName } from "./names.ts";
import type { SourceKind } from "./namespace.ts";
import type { ImportSummary } from "./options.ts";
import type { Sighting } from "./record/file-version.ts";
import { placeOf } from "./record/identify.ts";
import type { Decisions } from "./settings/decisions.ts";
import type { ItemStore } from "./store/item-store.ts";
import { timeOfValue } from "./versions/file-time.ts";

const MOST_CANDIDATES = 5;
const FEWEST_NOISY_VERSIONS = 3;
const LONGEST_SCRAPE_MS = 600_000;
/** Names that suggest an id, from the strongest hint to the weakest. */
const ID_NAMES = [
  /^(_?id|_file)$/i,
  /(uu|gu|unique_?)id$/i,
  /[\W_][iI][dD]$|[a-z]I[dD]$/,
  /key|code|symbol|slug|number|url|name/i,
];

/** The keys that every record has, each with a different text or whole number. */
export function idCandidates(sightings: readonly Sighting[]): string[] {
  const identifies = (name: string): boolean => {
    const seen = new Set<string>();
    return sightings.every(({ record, shape }, i) => {
      const value = record!.values[shape!.fields.find((field) => field.name === name)?.at ?? -1];
      const isKey = typeof value === "bigint" || Number.isInteger(value) ||
        typeof value === "string" && value !== "";
      return isKey && seen.add(jsonText(value)).size > i;
    });
  };
  const rank = (name: string): number => [...ID_NAMES, /^/].findIndex((hint) => hint.test(name));
  const names = sightings[0]?.shape?.fields.map(({ name }) => name) ?? [];
  return names.filter(identifies).map(keyName).sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_CANDIDATES);
}

/** A busy column is data, unless it tells one time for all the items that a scrape changed. */
export function noisyColumn(
  { loneChanges, counts, present }: ItemStore,
): ImportSummary["noisyColumn"] {
  for (const [{ name, index }, versions] of loneChanges) {
    if (versions <= counts.versions / 2 || versions < FEWEST_NOISY_VERSIONS) continue;
    const times = Array.from(
      present.entries(),
      ([, { cells }]) => timeOfValue(cells[index] ?? null),
    )
      .map((time) => Date.parse(time ?? ""));
    const newest = times.reduce((a, b) => Math.max(a, b), -Infinity);
    const isOneScrape = times.length > 0 &&
      times.every((time) => newest - time <= LONGEST_SCRAPE_MS);
    if (isOneScrape) return { name: keyName(name), versions };
  }
}

/**
 * A mistyped name would otherwise do nothing, and say nothing.
 * @param seen the folded names of the keys that records have had
 */
export function unknownColumns(decisions: Decisions, seen: ReadonlySet<string>): string[] {
  const { always, ignore, noise, numbers } = decisions;
  // A rename that was found, or made in an earlier run, needs no record with the old name.
  const renames = decisions.findRenames
    ? []
    : decisions.renames?.filter(([, now]) => !seen.has(fold(now)));
  const named = { always, ignore, noise, number: numbers, rename: renames?.map(([old]) => old) };
  const isSeen = (key: string, flag: string): boolean =>
    flag === "noise" ? placeOf(key, [...seen]) !== undefined : seen.has(fold(key));
  return Object.entries(named).flatMap(([flag, keys = []]) =>
    keys.filter((key) => !isSeen(key, flag))
      .map((key) => `--${flag} ${key} matched no column.${didYouMean(key, seen)}`)
  );
}

/** Nobody asked for these to be passed over: it was a survey's safeguard. */
export function sharedIds({ ids }: Decisions, kind: SourceKind): string {
  const problem = `some records differ but share their ${
    ids?.join(" + ")
  }, and only the first is kept.`;
  // Earlier snapshots could not be read again.
  const again = kind === "snapshot" ? "start a new history" : "run again with --auto --rebuild";
  return `${problem} If the id is too short, ${again}, and an --id for each of its columns.`;
}
