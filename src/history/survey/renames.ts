// Finds renamed columns by their values, in the two versions on either side of the change.
import { jsonText } from "../../base/json-text.ts";
import type { DataRecord } from "../../base/value.ts";
import { fold } from "../names.ts";
import type { Sampled, Sampler } from "./sample.ts";
import { type Finding, percent, share, sum, type Verdict } from "./survey.ts";
import { successive } from "./table.ts";

type Rename = readonly [old: string, now: string];

/** Enough to know a version's columns. */
const RECORDS_FOR_A_HEADER = 40;
const MOST_BOUNDARIES = 12;
const LEAST_OVERLAP = 0.6;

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
    for (const { rename, overlap } of matchColumns(old.records, now.records)) {
      if (renames.some((known) => known.join("\0") === rename.join("\0"))) continue;
      renames.push(rename);
      const evidence = `${percent(overlap)} of its values move across at ${after.label}`;
      findings.push({ topic: "renames", choice: rename.join(" → "), evidence });
    }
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
    if (!headers.has(keys)) {
      const names = [...keys];
      for (const [old, now] of renames) {
        const at = names.map(fold).indexOf(fold(old));
        if (at >= 0 && !names.map(fold).includes(fold(now))) names[at] = now;
      }
      headers.set(keys, names);
    }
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

interface Column {
  name: string;
  place: number;
  /** How often each value occurs. */
  counts: Map<string, number>;
  size: number;
}

function valuesByColumn(records: readonly DataRecord[]): Map<string, Column> {
  const columns = new Map<string, Column>();
  for (const { keys, values } of records) {
    keys.forEach((name, place) => {
      let column = columns.get(name);
      if (!column) columns.set(name, column = { name, place, counts: new Map(), size: 0 });
      const value = values[place] ?? "";
      const text = (typeof value === "string" ? value : jsonText(value)).trim().toLowerCase();
      if (text === "") return;
      column.counts.set(text, (column.counts.get(text) ?? 0) + 1);
      column.size++;
    });
  }
  return new Map(columns.values().map((column) => [fold(column.name), column]));
}

function overlapOf(a: Column, b: Column): number {
  const common = sum(a.counts, ([text, times]) => Math.min(times, b.counts.get(text) ?? 0));
  // A few values could be in any longer column, and one value in many.
  const isTelling = a.counts.size > 2 || a.place === b.place;
  return isTelling ? share(common, Math.max(Math.min(a.size, b.size), b.size / 3, a.size / 3)) : 0;
}

/** In an order in which each new name is free: a column may take the name that another gave up. */
function matchColumns(
  before: readonly DataRecord[],
  after: readonly DataRecord[],
): { rename: Rename; overlap: number }[] {
  const [olds, news] = [valuesByColumn(before), valuesByColumn(after)];
  for (const [name, old] of olds) {
    if (!news.has(name) || overlapOf(old, news.get(name)!) < LEAST_OVERLAP) continue;
    olds.delete(name);
    news.delete(name);
  }
  const taken = new Set<Column>();
  const pending = [...olds.values()]
    .flatMap((old) => [...news.values()].map((now) => ({ old, now, overlap: overlapOf(old, now) })))
    .filter(({ overlap }) => overlap >= LEAST_OVERLAP)
    .sort((a, b) =>
      b.overlap - a.overlap ||
      Math.abs(a.old.place - a.now.place) - Math.abs(b.old.place - b.now.place)
    )
    .filter(({ old, now }) => !taken.has(old) && !taken.has(now) && taken.add(old).add(now));
  const ordered: typeof pending = [];
  for (let next; (next = pending.find(({ now }) => !olds.has(fold(now.name))));) {
    ordered.push(...pending.splice(pending.indexOf(next), 1));
    olds.delete(fold(next.old.name));
  }
  return ordered.map(({ old, now, overlap }) => ({ rename: [old.name, now.name], overlap }));
}
