// What happens to the sampled versions if some fields are taken as the key.
import { EMPTY, type Field, MISSING, type Row, successive, type Table } from "./table.ts";
import type { Version } from "./table.ts";

export type Key = readonly Field[];

export interface Keyed {
  /** The first record with each id. */
  byId: Map<number, Row>;
  /** Records that differ from an earlier one with their id. */
  duplicates: number;
  lacking: number;
}

export interface Trial {
  key: Key;
  records: number;
  duplicates: number;
  lacking: number;
  /** Versions with a duplicate. */
  clashing: number;
  /** How much of the records that changed the key brings into the next version, in records. */
  carried: number;
}

/** A version's records by their ids. An id of several fields is a hash of 52 bits. */
export function keyed(table: Table, rows: readonly Row[], key: Key, loose: boolean): Keyed {
  const byId = new Map<number, Row>();
  let lacking = 0;
  for (const row of rows) {
    let [low, high, blanks] = [0, 0, 0];
    for (const { at } of key) {
      if (row[at] <= EMPTY) blanks += row[at] === MISSING ? key.length : 1;
      const value = loose ? table.loose(row[at]) : row[at];
      low = key.length === 1 ? value : Math.imul(low ^ low >>> 15, 0x2c1b3c6d) + value | 0;
      high = Math.imul(high ^ high >>> 13, 0x5bd1e995) + Math.imul(value, 0x9e3779b1) | 0;
    }
    const id = key.length === 1 ? low : (high >>> 12) * 2 ** 32 + (low >>> 0);
    if (blanks >= key.length) lacking++;
    else if (!byId.has(id)) byId.set(id, row);
  }
  return { byId, lacking, duplicates: rows.length - lacking - byId.size };
}

/** The records that have one id in both versions. */
export function matches(before: Keyed, after: Keyed): [Row, Row][] {
  const pairs: [Row, Row][] = [];
  after.byId.forEach((row, id) => {
    const old = before.byId.get(id);
    if (old) pairs.push([old, row]);
  });
  return pairs;
}

export function tryKey(table: Table, versions: readonly Version[], key: Key): Trial {
  const trial = { key, records: 0, duplicates: 0, lacking: 0, clashing: 0, carried: 0 };
  const others = table.fields.filter((field) => field.weight > 0 && !key.includes(field));
  const all = versions.map(({ rows }) => keyed(table, rows, key, true));
  all.forEach(({ duplicates, lacking }, i) => {
    trial.records += versions[i].rows.length;
    trial.duplicates += duplicates;
    trial.lacking += lacking;
    if (duplicates > 0) trial.clashing++;
  });
  for (const [before, after] of successive(all)) {
    after.byId.forEach((row, id) => {
      const old = before.byId.get(id);
      // Squared, so that many chance likenesses weigh less than a few real ones.
      if (old && old !== row) trial.carried += likeness(old, row, others) ** 2;
    });
  }
  return trial;
}

/** The share of two records that is the same. A field counts as far as it tells records apart. */
export function likeness(a: Row, b: Row, fields: readonly Field[]): number {
  let [same, all] = [0, 0];
  for (const { at, weight } of fields) {
    if (a[at] <= EMPTY || b[at] <= EMPTY) continue;
    all += weight;
    if (a[at] === b[at]) same += weight;
  }
  return all === 0 ? 0 : same / all;
}
