// The hash that says which item a record is.
import { InputError } from "../../base/errors.ts";
import { jsonText } from "../../base/json-text.ts";
import { sha1 } from "../../base/sha1.ts";
import { type DataRecord, type Value, WholeFloat } from "../../base/value.ts";
import { didYouMean } from "../../base/wording.ts";
import { isIdentical } from "../cells.ts";
import { columnName, fold, keyName } from "../names.ts";
import type { Bookmark } from "../namespace.ts";
import { oldestName } from "../settings/renamed.ts";
import type { ItemSettings } from "../settings/settle.ts";
import { Canonical, type Field } from "./canonical.ts";
import { nestedValue, Noise } from "./noise.ts";
import { showRecord } from "./show.ts";

/** A record lacks an id column. */
export class MissingIdError extends InputError {}

/** How the records of one shape are told apart. */
export interface Identifier {
  hash(values: readonly Value[]): string;
  /** What is hashed, for messages. */
  text(values: readonly Value[]): string;
  /** Whether `keepMissingIds` stands the record's content in for its id. */
  isMissing?(values: readonly Value[]): boolean;
  /** The id's own values. A record that `matches` them has the same hash. */
  valuesOf?(values: readonly Value[]): Value[];
  matches?(values: readonly Value[], idValues: readonly Value[]): boolean;
}

interface IdPlace {
  at: number;
  /** The way into a nested value; empty for the value itself. */
  within: string;
}

const NO_IDS: Identifier = { hash: () => "", text: () => "" };
const THE_FILE = sha1("{}");

/**
 * @param names the record's keys by their newest names
 * @param bookmark learns the ids' spelling from the first record, since it is part of their hash
 */
export function identifier(
  record: DataRecord,
  names: readonly string[],
  fields: readonly Field[],
  settings: ItemSettings,
  bookmark: Bookmark,
): Identifier {
  const { ids = [], looseIds, keepMissingIds } = settings;
  if (settings.idFromContent) return byContent(fields, settings);
  if (ids.length === 0) {
    return settings.isOneItem ? { hash: () => THE_FILE, text: () => "{}" } : NO_IDS;
  }
  const places = ids.map((id) => placeOf(id, names));
  const absent = places.indexOf(undefined);
  if (absent !== -1 && !keepMissingIds) throw missingId(ids[absent], record);
  const hashed = bookmark.hashedIds ?? ids.map((id, i) => {
    const place = places[i];
    if (!place) return oldestName(id, settings.renames);
    return record.keys[place.at] + (place.within && `.${place.within}`);
  });
  const isPlain = !looseIds && places.every((place) => place?.within === "");
  const canonical = new Canonical(
    hashed.map((name, i) => ({ name: columnName(name), at: isPlain ? places[i]!.at : i })),
  );
  const valueOf = (values: readonly Value[], i: number): Value => {
    const place = places[i];
    const value = place &&
      (place.within ? nestedValue(values[place.at], place.within) : values[place.at]);
    if (value !== undefined || keepMissingIds) return value ?? null;
    throw missingId(ids[i], { keys: record.keys, values: [...values] });
  };
  const idValues = (values: readonly Value[]): readonly Value[] =>
    isPlain
      ? values
      : ids.map((_, i) => looseIds ? loosely(valueOf(values, i)) : valueOf(values, i));
  const hash = (values: readonly Value[]): string => {
    bookmark.hashedIds ??= hashed;
    return canonical.sha1(idValues(values));
  };
  const text = (values: readonly Value[]): string => canonical.text(idValues(values));
  const valuesOf = (values: readonly Value[]): Value[] => ids.map((_, i) => valueOf(values, i));
  const matches = (values: readonly Value[], known: readonly Value[]): boolean => {
    for (let i = 0; i < known.length; i++) {
      const value = valueOf(values, i);
      if (value !== known[i] && !(typeof value === "object" && isIdentical(value, known[i]))) {
        return false;
      }
    }
    return true;
  };
  if (!keepMissingIds) return { hash, text, valuesOf, matches };
  const content = byContent(fields, settings);
  const isMissing = (values: readonly Value[]): boolean => {
    for (let i = 0; i < ids.length; i++) if ((valueOf(values, i) ?? "") !== "") return false;
    return true;
  };
  return {
    hash: (values) => isMissing(values) ? content.hash(values) : hash(values),
    text,
    isMissing,
    valuesOf,
    matches,
  };
}

export function missingId(id: string, record: DataRecord): MissingIdError {
  const hint = didYouMean(id, record.keys);
  return new MissingIdError(
    `a record has no "${id}", which --id needs.${hint}\n  ${showRecord(record)}`,
  );
}

/** A key that is spelled with dots comes before a nested value. */
export function placeOf(id: string, names: readonly string[]): IdPlace | undefined {
  for (let end = id.length; end > 0; end = id.lastIndexOf(".", end - 1)) {
    const key = id.slice(0, end);
    const exact = names.indexOf(key);
    const at = exact === -1 ? names.findIndex((name) => fold(name) === fold(key)) : exact;
    if (at !== -1) return { at, within: id.slice(end + 1) };
  }
}

/** The text by which ids that differ only in case, spaces, leading zeros or footnote marks are the same. */
export function loosely(value: Value): Value {
  if (value instanceof WholeFloat) return `${value.value}`;
  if (typeof value === "object") return value;
  return `${value}`.trim().toLowerCase().replace(/(?<=[^\s*†‡])[\s*†‡]+$/, "")
    .replace(/^0+(?=\d+$)/, "");
}

/** By the columns' oldest names, so that a rename makes no new item. A missing key equals null. */
function byContent(fields: readonly Field[], settings: ItemSettings): Identifier {
  const noise = new Noise(settings.noise);
  const counted = fields.filter(({ name }) => !noise.isAll(name)).map(({ name, at }) => ({
    name,
    at,
    key: fold(oldestName(keyName(name), settings.renames)),
  }));
  const whole = new Canonical(counted.map(({ key, at }) => ({ name: key, at })));
  const hasNested = counted.some(({ name }) => noise.isWithin(name));
  const text = (values: readonly Value[]): string => {
    const filled = counted.filter(({ at }) => values[at] !== null)
      .map(({ name, at, key }) => [key, noise.without(name, values[at])] as const);
    return jsonText(new Map(filled), { compact: true, sortKeys: true, ascii: true });
  };
  const hash = (values: readonly Value[]): string =>
    hasNested || values.includes(null) ? sha1(text(values)) : whole.sha1(values);
  return { hash, text };
}
