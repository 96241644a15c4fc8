// What is worked out once for all records that have the same keys.
import { InputError } from "../../base/errors.ts";
import { jsonString, jsonText } from "../../base/json-text.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import type { DataRecord } from "../../base/value.ts";
import { count, didYouMean, excerpt, grouped } from "../../base/wording.ts";
import { columnName, fold } from "../names.ts";
import type { Identity } from "../namespace.ts";
import { Canonical, type Field } from "./canonical.ts";

/** The widest of our views adds eight columns of its own. */
export const MAX_DATA_COLUMNS = MAX_COLUMNS - 8;

const REMEMBERED_SHAPES = 2000;

/** A record lacks an id column. */
export class MissingIdError extends InputError {}

export interface Shape {
  /** The keys that are kept. */
  readonly fields: readonly Field[];
  readonly whole: Canonical;
  /** Absent if the history has no ids. */
  readonly id?: Canonical;
}

export class Shapes {
  readonly #byKeys = new WeakMap<readonly string[], Shape>();
  readonly #byText = new Map<string, Shape>();
  readonly #ignored: Set<string>;
  /** The ignored keys that no record has had so far, by their folded names. */
  readonly neverIgnored: Map<string, string>;

  /** @param respell take the ids' spelling from the first record, since it is part of their hash */
  constructor(readonly identity: Identity, private respell: boolean) {
    this.#ignored = new Set(identity.ignore.map(fold));
    this.neverIgnored = new Map(identity.ignore.map((key) => [fold(key), key]));
  }

  of(record: DataRecord): Shape {
    let shape = this.#byKeys.get(record.keys);
    if (shape) return shape;
    const text = JSON.stringify(record.keys);
    shape = this.#byText.get(text) ?? this.#build(record);
    if (this.#byText.size > REMEMBERED_SHAPES) this.#byText.clear();
    this.#byText.set(text, shape);
    this.#byKeys.set(record.keys, shape);
    return shape;
  }

  checkHeader(keys: readonly string[]): void {
    const missing = this.identity.ids.find((id) => !keys.some((key) => fold(key) === fold(id)));
    if (missing === undefined) return;
    throw new MissingIdError(
      `its only line lacks "${missing}", which --id needs: ${excerpt(keys.join(","))}`,
    );
  }

  #build(record: DataRecord): Shape {
    const fields = record.keys
      .map((key, at) => ({ name: columnName(key), at }))
      .filter(({ at }) => !this.#ignored.has(fold(record.keys[at])));
    for (const key of record.keys) this.neverIgnored.delete(fold(key));
    if (fields.length > MAX_DATA_COLUMNS) throw tooManyColumns(fields.length);
    const unusable = fields.find(({ name }) => name.includes("\0"));
    if (unusable) {
      throw new InputError(`the key ${jsonString(unusable.name)} holds a NUL; no column name can`);
    }
    const { ids } = this.identity;
    if (ids.length === 0) return { fields, whole: new Canonical(fields) };
    const places = ids.map((id) => placeOfId(record, id));
    if (this.respell) places.forEach((at, i) => ids[i] = record.keys[at]);
    this.respell = false;
    const id = new Canonical(places.map((at, i) => ({ name: columnName(ids[i]), at })));
    return { fields, whole: new Canonical(fields), id };
  }
}

export function tooManyColumns(columns: number): InputError {
  return new InputError(
    `it needs ${count(columns, "column")}, and the limit is ${grouped(MAX_DATA_COLUMNS)} ` +
      `(SQLite's ${grouped(MAX_COLUMNS)}, less those of the history itself)`,
  );
}

function placeOfId(record: DataRecord, id: string): number {
  const { keys } = record;
  const at = keys.includes(id) ? keys.indexOf(id) : keys.findIndex((key) => fold(key) === fold(id));
  if (at !== -1) return at;
  throw new MissingIdError(
    `a record has no "${id}", which --id needs.${didYouMean(id, keys)}\n  ${showRecord(record)}`,
  );
}

export function showRecord({ keys, values }: DataRecord): string {
  return excerpt(jsonText(new Map(keys.map((key, i) => [key, values[i]]))), 400);
}
