// The sampled versions with a number for each value, so that many keys can be tried quickly.
import { jsonText } from "../../base/json-text.ts";
import { type DataRecord, type Value, WholeFloat } from "../../base/value.ts";
import { fold } from "../names.ts";
import { loosely } from "../record/identify.ts";
import type { Sampled } from "./sample.ts";
import { share, sum } from "./survey.ts";
import { type Kind, kindOf } from "./value-kinds.ts";

/** The numbers of a value that is null or absent, and of empty text. */
export const [MISSING, EMPTY] = [0, 1];

const DEEPEST = 4;
/** An object with more keys holds data in them, and is taken whole. */
const MOST_NESTED_KEYS = 60;
const MOST_FIELDS = 600;
const VALUES_FOR_A_KIND = 120;
/** Sorted codes often go up by one too, but have gaps. */
const ROW_NUMBER_STEPS = 0.97;

/** A value for each field. Identical records are one Row, in all versions. */
export type Row = readonly number[];

export interface Version {
  index: number;
  label: string;
  rows: Row[];
  /** Records left out of `rows` because an identical one is there. */
  twins: number;
}

/** A column, or a dotted path inside one. */
export interface Field {
  name: string;
  at: number;
  kind: Kind;
  /** The share of records in which it is not blank. */
  filled: number;
  /** The chance that two records of a version differ in it. */
  weight: number;
  /** It counts the records off, in the file's order. */
  isPosition: boolean;
}

export class Table {
  readonly versions: Version[];
  /** Each different record once. */
  readonly rows: Row[];
  readonly fields: Field[];
  readonly values: (string | number)[] = ["", ""];
  readonly #numbers = new Map<string | number, number>([["", EMPTY]]);
  readonly #loose: number[] = [MISSING];
  readonly #places = new Map<string, number>();
  readonly #folded = new Map<string, number>();
  readonly #names: string[] = [];
  readonly #ignored: Set<string>;

  /** @param whole nested values that must have a field of their own */
  constructor(sample: Sampled[], ignore: readonly string[], readonly whole: readonly string[]) {
    this.#ignored = new Set(ignore.map(fold));
    const byRecord = new Map<DataRecord, number[]>();
    const byContent = new Map<string, number[]>();
    const rowOf = (record: DataRecord): Row => {
      let row = byRecord.get(record);
      if (row) return row;
      const cells = this.#cells(record);
      const content = cells.join();
      if (!(row = byContent.get(content))) byContent.set(content, row = cells);
      byRecord.set(record, row);
      return row;
    };
    this.versions = sample.map(({ index, label, records }) => {
      const rows = [...new Set(records.map(rowOf))];
      return { index, label, rows, twins: records.length - rows.length };
    });
    const rows = this.rows = [...byContent.values()];
    for (const row of rows) while (row.length < this.#names.length) row.push(MISSING);
    const some = thinned(this.versions, 12_000);
    this.fields = this.#names.map((name, at) => this.#describe(name, at, some))
      .filter(({ name }) => !this.#ignored.has(fold(name)));
  }

  field(name: string): Field | undefined {
    return this.fields.find((field) => fold(field.name) === fold(name));
  }

  /** The number of a value as a loose id. */
  loose(value: number): number {
    return this.#loose[value] ??= this.#number(loosely(this.values[value]) as string);
  }

  #cells({ keys, values }: DataRecord): number[] {
    const cells: number[] = [];
    const put = (name: string, value: Value, depth: number): void => {
      if (value === null || this.#ignored.size > 0 && this.#ignored.has(fold(name))) return;
      if (value instanceof Map && depth < DEEPEST && this.#opens(name, value)) {
        return value.forEach((item, key) => put(`${name}.${key}`, item, depth + 1));
      }
      const at = this.#placeOf(name);
      while (cells.length < at) cells.push(MISSING);
      cells[at] = this.#number(plain(value));
    };
    keys.forEach((key, i) => put(key, values[i], 1));
    return cells;
  }

  #opens(name: string, value: Map<string, Value>): boolean {
    return value.size <= MOST_NESTED_KEYS && !this.#places.has(name) &&
      this.#names.length < MOST_FIELDS && !this.whole.includes(name);
  }

  #placeOf(name: string): number {
    let at = this.#places.get(name);
    if (at !== undefined) return at;
    at = this.#folded.get(fold(name)) ?? this.#names.length;
    // Of spellings that differ in case, the newest is met last.
    this.#names[at] = name;
    this.#folded.set(fold(name), at);
    this.#places.set(name, at);
    return at;
  }

  #number(value: string | number): number {
    let number = this.#numbers.get(value);
    if (number === undefined) this.#numbers.set(value, number = this.values.push(value) - 1);
    return number;
  }

  #describe(name: string, at: number, versions: Version[]): Field {
    let [filled, pairs, equalPairs, steps] = [0, 0, 0, 0];
    for (const version of versions) {
      const counts = new Map<number, number>();
      let previous = NaN;
      for (const row of version.rows) {
        const seen = counts.get(row[at]) ?? 0;
        counts.set(row[at], seen + 1);
        equalPairs += seen;
        if (row[at] > EMPTY) filled++;
        const value = row[at] > EMPTY ? Number(this.values[row[at]]) : NaN;
        if (value === previous + 1 && Number.isInteger(value)) steps++;
        previous = value;
      }
      pairs += version.rows.length * (version.rows.length - 1) / 2;
    }
    const values = this.rows.filter((row) => row[at] > EMPTY);
    const stride = Math.ceil(values.length / VALUES_FOR_A_KIND);
    return {
      name,
      at,
      kind: kindOf(values.filter((_, i) => i % stride === 0).map((row) => this.values[row[at]])),
      filled: share(filled, sum(versions, ({ rows }) => rows.length)),
      weight: 1 - share(equalPairs, pairs),
      isPosition: equalPairs <= pairs / 100 &&
        share(steps, sum(versions, ({ rows }) => Math.max(rows.length - 1, 0))) > ROW_NUMBER_STEPS,
    };
  }
}

function plain(value: Value): string | number {
  if (typeof value === "string" || typeof value === "number") return value;
  if (value instanceof WholeFloat) return value.value;
  return value instanceof Uint8Array ? value.join() : jsonText(value);
}

/** Pairs of versions from end to end, with about `most` rows in all. */
export function thinned(versions: Version[], most: number): Version[] {
  const stride = Math.ceil(sum(versions, ({ rows }) => rows.length) / most);
  const step = Math.min(stride, Math.max(Math.floor(versions.length / 2) - 1, 1));
  return versions.filter((_, i) => step <= 1 || ((versions.length - 1 - i) >> 1) % step === 0);
}

/** Each version with the one sampled before it. */
export function successive<T>(versions: readonly T[]): [T, T][] {
  return versions.slice(1).map((version, i) => [versions[i], version]);
}

/** The pairs that were neighbours in the history, or all if there are none. */
export function neighbours(versions: readonly Version[]): [Version, Version][] {
  const pairs = successive(versions);
  const near = pairs.filter(([a, b]) => b.index - a.index <= 2);
  return near.length > 0 ? near : pairs;
}
