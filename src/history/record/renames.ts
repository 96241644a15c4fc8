// Finds renamed columns by their values.
import { jsonText } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { parseNumber } from "../../formats/text-numbers.ts";
import { toCell } from "../cells.ts";
import { fold } from "../names.ts";
import type { Rename } from "../settings/decisions.ts";
import { loosely } from "./identify.ts";

/** Each column's values, by its name. */
export type ColumnValues = ReadonlyMap<string, readonly Value[]>;

type Tally = Map<string, number>;

/** The share of values that two columns must have in common to be one. */
const LEAST_AGREEMENT = 0.7;
/** A column that keeps its name but fewer of its values has passed that name to another. */
const MOST_WHEN_SHIFTED = 0.5;

/** The renames that turn the columns of one version into those of the next, in order. */
export function renamesBetween(before: ColumnValues, after: ColumnValues): Rename[] {
  const [old, now] = [before, after].map((columns) =>
    new Map([...columns].map(([name, values]) => [fold(name), { name, tally: tallyOf(values) }]))
  );
  const sources = [...old].filter(([key, { tally }]) =>
    !now.has(key) || agreement(tally, now.get(key)!.tally) < MOST_WHEN_SHIFTED
  ).map(([, column]) => column);
  const renames: Rename[] = [];
  const pending = [...now].filter(([key]) => !old.has(key)).map(([, column]) => column);
  for (const target of pending) {
    const scores = sources.map(({ tally }) => agreement(tally, target.tally));
    const best = Math.max(...scores);
    if (best < LEAST_AGREEMENT) continue;
    const [{ name }] = sources.splice(scores.indexOf(best), 1);
    renames.push([name, target.name]);
    // Its old name is free now, so another column may have taken it.
    if (now.has(fold(name))) pending.push(now.get(fold(name))!);
  }
  // A name that the new version still has was only given up if another column came to take it.
  const isSound = ([name]: Rename): boolean =>
    !now.has(fold(name)) ||
    renames.some((other) => fold(other[1]) === fold(name) && isSound(other));
  return renames.filter(isSound);
}

function tallyOf(values: readonly Value[]): Tally {
  const tally: Tally = new Map();
  for (const value of values) {
    const cell = toCell(value);
    if (cell === null || cell === "") continue;
    const text = jsonText(loosely(typeof cell === "string" ? parseNumber(cell) ?? cell : cell));
    tally.set(text, (tally.get(text) ?? 0) + 1);
  }
  return tally;
}

/** The version may have grown or shrunk, so the smaller side counts, down to half the larger. */
function agreement(a: Tally, b: Tally): number {
  let common = 0;
  for (const [text, times] of a) common += Math.min(times, b.get(text) ?? 0);
  const sizes = [a, b].map((tally) => tally.values().reduce((sum, times) => sum + times, 0));
  return common / Math.max(Math.min(...sizes), Math.max(...sizes) / 2, 1);
}
