// The foreign keys that a transform adds, drops or replaces.
import { type Note, UsageError } from "../../base/errors.ts";
import { quoteNames } from "../../sqlite/quote.ts";
import { primaryKeyOf } from "../definition/definition.ts";
import { addKey, dropKeys } from "./edits.ts";
import { AlterError } from "../errors.ts";
import {
  type ForeignKeySpec,
  nameList,
  type Names,
  resolveForeignKey,
} from "../create/foreign-key-spec.ts";
import { findName, type ForeignKey, foreignKeysOf } from "../introspect.ts";
import { describeKey, describeOrphans, orphanCount, sameLink, sameNames } from "./key-checks.ts";
import { namesOf } from "./rebuild.ts";
import type { SchemaChange } from "./schema-change.ts";
import type { Draft, TransformOptions } from "./plan.ts";

/** Returns the keys that are new. */
export function editForeignKeys(
  { connection, before, after, column }: Draft,
  { foreignKeys, addForeignKeys = [], dropForeignKeys = [], note }: TransformOptions,
  removed: string[],
): ForeignKey[] {
  if (foreignKeys && addForeignKeys.length + dropForeignKeys.length > 0) {
    throw new UsageError("foreignKeys cannot be used with addForeignKeys or dropForeignKeys.");
  }
  const owner = { name: after.name, columns: namesOf(after), pk: primaryKeyOf(after) };
  const wanted = (foreignKeys ?? addForeignKeys).map((spec) => {
    const own = (names: Names): string[] => nameList(names).map((name) => column(name).name);
    const byOldName: ForeignKeySpec = typeof spec === "string"
      ? column(spec).name
      : "columns" in spec
      ? { ...spec, columns: own(spec.columns) }
      : [own(spec[0]), spec[1], spec[2]];
    return resolveForeignKey(connection, owner, byOldName);
  });
  let existing = foreignKeysOf(connection, before.name);
  const drop = (test: (columns: string[]) => boolean): boolean => {
    existing = existing.filter((key) => !test(key.columns));
    return dropKeys(after, test);
  };
  for (const given of dropForeignKeys) {
    const names = nameList(given).map((name) => findName(name, removed) ?? column(name).name);
    const found = drop((columns) =>
      typeof given === "string" ? columns.includes(names[0]) : sameNames(columns, names)
    );
    if (!found) note?.(`"${after.name}" has no foreign key on ${quoteNames(names)} to drop.`);
  }
  drop((columns) => columns.some((name) => removed.includes(name)));
  // A key that stays as it is keeps its name and its DEFERRABLE.
  for (const old of foreignKeys ? existing : []) {
    if (!wanted.some((key) => sameKey(key, old))) drop((names) => sameNames(names, old.columns));
  }
  return wanted.filter((key) => {
    const twin = existing.find((other) => sameLink(other, key));
    if (twin && !sameKey(twin, key)) {
      throw new AlterError(
        `The foreign key ${describeKey(key)} exists with other actions. Drop it to change them.`,
      );
    }
    if (twin) return false;
    addKey(after, key);
    existing.push(key);
    return true;
  });
}

function sameKey(a: ForeignKey, b: ForeignKey): boolean {
  return sameLink(a, b) && a.onDelete === b.onDelete && a.onUpdate === b.onUpdate;
}

/** Rows that break the key are an error where keys are enforced, and else a note. */
export function checkNewKey(
  { connection, enforcesKeys }: SchemaChange,
  key: ForeignKey,
  note?: Note,
): void {
  const orphans = enforcesKeys || note ? orphanCount(connection, key) : 0;
  if (orphans === 0) return;
  const message = `Found ${describeOrphans(orphans, key)}.`;
  if (enforcesKeys) throw new AlterError(message);
  note?.(message);
}
