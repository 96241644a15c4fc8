import { didYouMean } from "../../base/wording.ts";
import { quoteNames } from "../../sqlite/quote.ts";
import { findName } from "../introspect.ts";
import type { InsertTarget } from "./target.ts";

/** Why the `pk` that was asked for did not identify the rows that were written, if it did not. */
export function describeUnusedKey(target: InsertTarget): string | undefined {
  const given = Array.from(target.usedColumns, ({ name }) => name);
  if (given.length === 0) return undefined;
  const missing = target.pk.find((name) => findName(name, given) === undefined);
  if (missing !== undefined) {
    return `the input has no column "${missing}" for the primary key, so every row counts as new, ` +
      `and an integer key numbers them.${didYouMean(missing, given)}`;
  }
  if (target.hasUniqueKey) return undefined;
  return `${quoteNames(target.pk)} is not the primary key of the existing table ` +
    `"${target.table}", so its values may repeat; transform --pk makes it the key`;
}
