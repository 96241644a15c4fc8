// What happens to the sampled versions if some fields are taken as the key.
import { best } from "./survey.ts";
import { EMPTY, type Field, type Row, successive, type Table } from "./table.ts";
import type { Version } from "./table.ts";

export type Key = readonly Field[];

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

/** A version's records by their ids. A Map would need a string for each id of each trial. */
export class Keyed {
  /** The first record with each id. */
  readonly rows: Row[] = [];
  /** Records that differ from an earlier one with their id. */
  duplicates = 0;
  lacking = 0;
  readonly #places: number[];
  readonly #spelling: (value: number) => number;
  /** A hash table of places in `rows`, counted from 1. */
  readonly #slots: Int32Array;

  constructor(table: Table, rows: readonly Row[], key: Key, loose: boolean) {
    const places = this.#places = key.map(({ at }) => at);
    this.#spelling = loose ? (value): number => table.loose(value) : (value): number => value;
    this.#slots = new Int32Array(4 << Math.log2(rows.length + 1));
    for (const row of rows) {
      let filled = 0;
      for (const at of places) if (row[at] > EMPTY) filled++;
      const slot = this.#slotOf(row);
      if (filled === 0) this.lacking++;
      else if (this.#slots[slot] !== 0) this.duplicates++;
      else this.#slots[slot] = this.rows.push(row);
    }
  }

  /** The records that have one id here and in a later version. */
  matches(later: Keyed): [Row, Row][] {
    const pairs: [Row, Row][] = [];
    for (const row of later.rows) {
      const place = this.#slots[this.#slotOf(row)];
      if (place !== 0) pairs.push([this.rows[place - 1], row]);
    }
    return pairs;
  }

  #slotOf(row: Row): number {
    const mask = this.#slots.length - 1;
    let hash = 0;
    for (const at of this.#places) hash = Math.imul(hash + this.#spelling(row[at]), 0x9e3779b1);
    for (let slot = (hash ^ hash >>> 15) & mask;; slot = slot + 1 & mask) {
      const place = this.#slots[slot];
      if (place === 0 || this.#sameId(this.rows[place - 1], row)) return slot;
    }
  }

  #sameId(a: Row, b: Row): boolean {
    for (const at of this.#places) {
      if (a[at] !== b[at] && this.#spelling(a[at]) !== this.#spelling(b[at])) return false;
    }
    return true;
  }
}

/** For each pair of versions, the records that are the same item, however its id is spelled. */
export function matchesIn(table: Table, key: Key, pairs: [Version, Version][]): [Row, Row][][] {
  return pairs.map(([before, after]) =>
    new Keyed(table, before.rows, key, true).matches(new Keyed(table, after.rows, key, true))
  );
}

export function tryKey(table: Table, versions: readonly Version[], key: Key): Trial {
  const trial = { key, records: 0, duplicates: 0, lacking: 0, clashing: 0, carried: 0 };
  for (const { rows } of versions) {
    const { duplicates, lacking } = new Keyed(table, rows, key, false);
    trial.records += rows.length;
    trial.duplicates += duplicates;
    trial.lacking += lacking;
    if (duplicates > 0) trial.clashing++;
  }
  return trial;
}

/** Fill in `carried`, which costs more to measure than the rest. */
export function measureCarry(table: Table, versions: readonly Version[], trial: Trial): void {
  // A key agrees with itself. Only one of its fields is left out, so that long keys lose nothing.
  const own = best(trial.key, ({ weight }) => weight);
  const others = table.fields.filter((field) => field.weight > 0 && field !== own);
  const all = versions.map(({ rows }) => new Keyed(table, rows, trial.key, true));
  trial.carried = 0;
  for (const [before, after] of successive(all)) {
    for (const [old, row] of before.matches(after)) {
      // Squared, so that many chance likenesses weigh less than a few real ones.
      if (old !== row) trial.carried += likeness(old, row, others) ** 2;
    }
  }
}

/** The share of two records that is the same. A field counts as far as it tells records apart. */
export function likeness(a: Row, b: Row, fields: readonly Field[]): number {
  let same = 0;
  let all = 0;
  for (const { at, weight } of fields) {
    if (a[at] <= EMPTY || b[at] <= EMPTY) continue;
    all += weight;
    if (a[at] === b[at]) same += weight;
  }
  return all === 0 ? 0 : same / all;
}
