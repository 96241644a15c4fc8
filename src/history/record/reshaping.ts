// Compares a version's columns with the stored ones: were they renamed, or is it something else?
import type { Value } from "../../base/value.ts";
import { fold, keyName } from "../names.ts";
import type { Rename } from "../settings/decisions.ts";
import type { FileVersion } from "./file-version.ts";
import { MissingIdError } from "./identify.ts";
import type { Reading, Records } from "./records.ts";
import { type ColumnValues, renamesBetween } from "./renames.ts";

/** What the rows tell of the last version. */
export interface StoredColumns {
  /** The columns that it had. */
  readonly layout: readonly string[];
  has(column: string): boolean;
  values(): ColumnValues;
}

/** The renames that a version brings, if it both lacks a column and has one that is new. */
export async function renamesIn(
  reading: Reading,
  records: Records,
  stored: StoredColumns,
): Promise<Rename[]> {
  const version = reading.updates.get("");
  const lacksId = reading.failures[0]?.cause instanceof MissingIdError;
  if (stored.layout.length === 0 || !lacksId && !(version && trades(version, stored))) return [];
  const plain = (await records.plain().read(reading.version)).updates.get("");
  if (!plain) return [];
  const ignored = records.settings.ignore?.map(fold) ?? [];
  const after = [...valuesOf(plain)].filter(([name]) => !ignored.includes(fold(name)));
  const renames = renamesBetween(stored.values(), new Map(after));
  // A column that is stored under the new name already has a past of its own.
  const isFreed = (name: string): boolean => renames.some(([old]) => fold(old) === fold(name));
  return renames.every(([, now]) => !stored.has(now) || isFreed(now)) ? renames : [];
}

/** Whether a version is a lone record with none of the history's columns, as an error is. */
export function isStranger({ updates }: Reading, stored: StoredColumns): boolean {
  const sightings = updates.get("")?.sightings;
  return sightings?.length === 1 && stored.layout.length > 0 &&
    !sightings[0].shape!.fields.some(({ name }) => stored.has(keyName(name)));
}

const checked = new WeakSet<object>();

function trades({ shapes }: FileVersion, stored: StoredColumns): boolean {
  let hasNew = false;
  for (const shape of shapes) {
    if (checked.has(shape)) continue;
    if (shape.fields.every(({ name }) => stored.has(keyName(name)))) checked.add(shape);
    else hasNew = true;
  }
  if (!hasNew) return false;
  const names = new Set([...shapes].flatMap(({ fields }) => fields.map(({ name }) => fold(name))));
  return stored.layout.some((name) => !names.has(fold(name)));
}

function valuesOf({ sightings }: FileVersion): ColumnValues {
  const columns = new Map<string, Value[]>();
  for (const { record, shape } of sightings) {
    for (const { name, at } of shape!.fields) {
      const key = keyName(name);
      if (!columns.has(key)) columns.set(key, []);
      columns.get(key)!.push(record!.values[at]);
    }
  }
  return columns;
}
