// What a run can tell the user about better options.
import { jsonText } from "../base/json-text.ts";
import { keyName } from "./names.ts";
import type { ImportSummary } from "./options.ts";
import type { Sighting } from "./record/file-version.ts";
import type { ItemStore } from "./store/item-store.ts";

const MOST_CANDIDATES = 5;
const FEWEST_NOISY_VERSIONS = 3;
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

export function noisyColumn(
  { loneChanges, versionsWritten, columns }: ItemStore,
  idColumns: number,
): ImportSummary["noisyColumn"] {
  // The only column that can change is the data, and not noise.
  if (columns.list.length <= idColumns + 1) return undefined;
  for (const [column, versions] of loneChanges) {
    if (versions > versionsWritten / 2 && versions >= FEWEST_NOISY_VERSIONS) {
      return { name: keyName(column.name), versions };
    }
  }
}
