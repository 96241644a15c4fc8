// The running totals of each group of items.
import type { SqlValue } from "../../../base/value.ts";
import { compareValues, newTally, type Statistic, type Tally, valueKey } from "./tallies.ts";

export const FLOWS = ["added", "changed", "removed"] as const;

interface Group {
  id: string;
  key: SqlValue[];
  count: number;
  tallies: Tally[];
  /** Its count and results, until an item comes or goes. */
  totals?: SqlValue[];
  flows: number[];
  /** Whether it had items at the end of the last period. */
  hadItems: boolean;
}

/** An item's values are: whether it counts, one for each key, and one for each statistic. */
export class Groups {
  readonly #byId = new Map<string, Group>();
  #sorted: Group[] = [];
  #isSorted = true;

  constructor(
    readonly keys: number,
    readonly statistics: readonly Statistic[],
    readonly withFlows: boolean,
  ) {
    if (keys === 0) this.#groupOf([]);
  }

  add(values: readonly SqlValue[], sign: 1 | -1): void {
    if (!values[0]) return;
    const group = this.#groupOf(values);
    group.count += sign;
    group.totals = undefined;
    for (let i = 0; i < group.tallies.length; i++) {
      const value = values[1 + this.keys + i];
      if (value !== null) group.tallies[i].add(value, sign);
    }
  }

  countFlow(values: readonly SqlValue[], flow: typeof FLOWS[number]): void {
    if (this.withFlows && values[0]) this.#groupOf(values).flows[FLOWS.indexOf(flow)]++;
  }

  /** End a period, and give its rows in the order of their keys. */
  close(period: string): SqlValue[][] {
    if (!this.#isSorted) this.#sorted.sort((a, b) => compareKeys(a.key, b.key));
    this.#isSorted = true;
    const rows: SqlValue[][] = [];
    this.#sorted = this.#sorted.filter((group) => {
      const stays = group.count > 0 || this.keys === 0;
      if (stays || group.hadItems || group.flows.some(Boolean)) {
        group.totals ??= [group.count, ...group.tallies.map((tally) => tally.result())];
        rows.push([period, ...group.key, ...group.totals, ...group.flows]);
      }
      group.flows.fill(0);
      group.hadItems = stays;
      if (!stays) this.#byId.delete(group.id);
      return stays;
    });
    return rows;
  }

  #groupOf(values: readonly SqlValue[]): Group {
    const key = values.slice(1, 1 + this.keys);
    const id = key.length === 1 ? valueKey(key[0]) : JSON.stringify(key.map(valueKey));
    let group = this.#byId.get(id);
    if (!group) {
      const flows = this.withFlows ? FLOWS.map(() => 0) : [];
      group = { id, key, count: 0, tallies: this.statistics.map(newTally), flows, hadItems: false };
      this.#byId.set(id, group);
      this.#sorted.push(group);
      this.#isSorted = false;
    }
    return group;
  }
}

export function compareKeys(a: readonly SqlValue[], b: readonly SqlValue[]): number {
  for (let i = 0; i < a.length; i++) {
    const order = compareValues(a[i], b[i]);
    if (order !== 0) return order;
  }
  return 0;
}
