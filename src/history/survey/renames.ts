// Finds renamed columns by their values, in the two versions on either side of the change.
import type { DataRecord, Value } from "../../base/value.ts";
import { fold } from "../names.ts";
import { renamesBetween } from "../record/renames.ts";
import type { Rename } from "../settings/decisions.ts";
import { renamedKeys } from "../settings/renamed.ts";
import type { Sampled, Sampler } from "./sample.ts";
import { abridged, type Finding, type Verdict } from "./survey.ts";
import { successive } from "./table.ts";

/** Enough to know a version's columns. */
const RECORDS_FOR_A_HEADER = 40;
const MOST_BOUNDARIES = 12;

export async function decideRenames(sample: Sampled[], sampler: Sampler): Promise<Verdict> {
  const renames: Rename[] = [];
  const findings: Finding[] = [];
  let boundaries = 0;
  const search = async (before: Sampled, after: Sampled): Promise<void> => {
    if (!swapsColumns(before, after) || boundaries >= MOST_BOUNDARIES) return;
    const middle = await sampler.between(before.index, after.index, RECORDS_FOR_A_HEADER);
    if (middle) {
      await search(before, middle);
      return await search(middle, after);
    }
    boundaries++;
    const [old, now] = [await sampler.whole(before), await sampler.whole(after)];
    const found = renamesBetween(valuesByColumn(old), valuesByColumn(now))
      .filter((rename) => !renames.some((known) => known.join("\0") === rename.join("\0")));
    if (found.length === 0) return;
    renames.push(...found);
    const choice = abridged(found.map((rename) => rename.join(" → ")));
    findings.push({ topic: "renames", choice, evidence: `the values move at ${after.label}` });
  };
  for (const [before, after] of successive(sample.filter(({ records }) => records.length > 0))) {
    await search(before, after);
  }
  return renames.length > 0 ? { decisions: { renames }, findings } : {};
}

/** The records under their columns' newest names. */
export function renamed(sample: Sampled[], renames: readonly Rename[] = []): Sampled[] {
  if (renames.length === 0) return sample;
  const headers = new Map<readonly string[], string[]>();
  const rename = ({ keys, values }: DataRecord): DataRecord => {
    if (!headers.has(keys)) headers.set(keys, renamedKeys(keys, renames));
    return { keys: headers.get(keys)!, values };
  };
  return sample.map((version) => ({ ...version, records: version.records.map(rename) }));
}

/** For each column, by its folded name, the share of the records that have it. */
export function columnsOf(records: readonly DataRecord[]): Map<string, number> {
  const shares = new Map<string, number>();
  for (const [keys, group] of Map.groupBy(records, (record) => record.keys)) {
    for (const key of keys.map(fold)) {
      shares.set(key, (shares.get(key) ?? 0) + group.length / records.length);
    }
  }
  return shares;
}

/** Whether a usual column has gone and another has come. */
function swapsColumns(before: Sampled, after: Sampled): boolean {
  const [a, b] = [columnsOf(before.records), columnsOf(after.records)];
  const loses = (from: typeof a, to: typeof a): boolean =>
    from.entries().some(([name, usual]) => usual > 0.8 && !to.has(name));
  return loses(a, b) && loses(b, a);
}

function valuesByColumn({ records }: Sampled): Map<string, Value[]> {
  const columns = new Map<string, Value[]>();
  for (const { keys, values } of records) {
    keys.forEach((key, i) => columns.get(key)?.push(values[i]) ?? columns.set(key, [values[i]]));
  }
  return columns;
}
