// What is worked out once for all records that have the same keys.
import { InputError } from "../../base/errors.ts";
import { jsonString } from "../../base/json-text.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import type { DataRecord, Value } from "../../base/value.ts";
import { count, excerpt, grouped } from "../../base/wording.ts";
import { parseDecimalComma, parseNumber } from "../../formats/text-numbers.ts";
import { columnName, fold } from "../names.ts";
import type { Bookmark } from "../namespace.ts";
import { renamedKeys } from "../settings/renamed.ts";
import type { ItemSettings } from "../settings/settle.ts";
import { Canonical, type Field } from "./canonical.ts";
import { type Identifier, identifier, MissingIdError, placeOf } from "./identify.ts";
import { Noise } from "./noise.ts";

/** The widest of our views adds eight columns of its own. */
export const MAX_DATA_COLUMNS = MAX_COLUMNS - 8;

const REMEMBERED_SHAPES = 2000;

export interface Shape {
  /** The keys that are kept, by their newest names. */
  readonly fields: readonly Field[];
  /** The records' own keys. */
  readonly keys: readonly string[];
  readonly whole: Canonical;
  readonly id: Identifier;
  /** The places of the values that `numbers` converts. */
  readonly numbers: readonly number[];
  /** The places of the values whose change makes a version, and of those that are noise. */
  readonly telling: readonly number[];
  readonly noise: readonly number[];
}

export class Shapes {
  readonly #byKeys = new WeakMap<readonly string[], Shape>();
  readonly #byText = new Map<string, Shape>();
  readonly #ignored: Set<string>;
  readonly #numbers: Set<string>;
  readonly #noise: Noise;
  #last: Shape | undefined;
  /** The folded name of every key that a record has had, by its old and its newest name. */
  readonly seen = new Set<string>();

  constructor(readonly settings: ItemSettings, readonly bookmark: Bookmark) {
    this.#ignored = new Set(settings.ignore?.map(fold));
    this.#numbers = new Set(settings.numbers?.map(fold));
    this.#noise = new Noise(settings.noise);
  }

  of(record: DataRecord): Shape {
    if (record.keys === this.#last?.keys) return this.#last;
    return this.#last = this.#find(record);
  }

  #find(record: DataRecord): Shape {
    let shape = this.#byKeys.get(record.keys);
    if (shape) return shape;
    const text = JSON.stringify(record.keys);
    shape = this.#byText.get(text) ?? this.#build(record);
    // Each holds its keys, so wide ones must go sooner.
    if (this.#byText.size * Math.max(record.keys.length / 50, 1) > REMEMBERED_SHAPES) {
      this.#byText.clear();
    }
    this.#byText.set(text, shape);
    this.#byKeys.set(record.keys, shape);
    return shape;
  }

  /** As `insert` does it: a blank cell is null, and what is no number stays as it is. */
  makeNumbers({ numbers }: Shape, values: Value[]): void {
    for (const at of numbers) {
      const text = values[at];
      if (typeof text !== "string") continue;
      const number = this.settings.decimal === ","
        ? parseDecimalComma(text) ?? (text.includes(".") ? undefined : parseNumber(text))
        : parseNumber(text);
      values[at] = number ?? (text.trim() === "" ? null : text);
    }
  }

  checkHeader(keys: readonly string[]): void {
    const names = renamedKeys(keys, this.settings.renames);
    const missing = this.settings.ids?.find((id) => !placeOf(id, names));
    if (missing === undefined) return;
    throw new MissingIdError(
      `its only line lacks "${missing}", which --id needs: ${excerpt(keys.join(","))}`,
    );
  }

  #build(record: DataRecord): Shape {
    const { keys } = record;
    const names = renamedKeys(keys, this.settings.renames);
    const folded = names.map(fold);
    const fields = names.map((name, at) => ({ name: columnName(name), at }))
      .filter(({ at }) => !this.#ignored.has(folded[at]));
    for (const name of this.settings.renames ? [...folded, ...keys.map(fold)] : folded) {
      this.seen.add(name);
    }
    if (fields.length > MAX_DATA_COLUMNS) throw tooManyColumns(fields.length);
    const unusable = fields.find(({ name }) => name.includes("\0"));
    if (unusable) {
      throw new InputError(`the key ${jsonString(unusable.name)} holds a NUL; no column name can`);
    }
    const { noise = [], telling = [] } = Object.groupBy(
      fields,
      ({ name }) => this.#noise.isAll(name) ? "noise" : "telling",
    );
    return {
      telling: telling.map(({ at }) => at),
      noise: noise.map(({ at }) => at),
      fields,
      keys,
      // By the names of that day, so that a later rename changes no hash.
      whole: new Canonical(fields.map(({ at }) => ({ name: columnName(keys[at]), at }))),
      id: identifier(record, names, fields, this.settings, this.bookmark),
      numbers: fields.map(({ at }) => at).filter((at) => this.#numbers.has(folded[at])),
    };
  }
}

export function tooManyColumns(columns: number): InputError {
  return new InputError(
    `it needs ${count(columns, "column")}, and the limit is ${grouped(MAX_DATA_COLUMNS)} ` +
      `(SQLite's ${grouped(MAX_COLUMNS)}, less those of the history itself)`,
  );
}
