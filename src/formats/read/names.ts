import { foldName } from "../../sqlite/quote.ts";

/**
 * Give each repeat of a name a number, as in `name_2`, that no other name has. Names are the same
 * if `folded` makes them so; by default, as in SQLite, `id` repeats `ID`.
 */
export function uniqueNames(
  names: readonly string[],
  folded: (name: string) => string = foldName,
): string[] {
  const taken = new Set(names.map(folded));
  const used = new Set<string>();
  return names.map((name) => {
    const key = folded(name);
    if (!used.has(key)) {
      used.add(key);
      return name;
    }
    let number = 2;
    while (taken.has(`${key}_${number}`)) number++;
    taken.add(`${key}_${number}`);
    return `${name}_${number}`;
  });
}

const MAX_SHARED = 256;
const shared = new Map<string, readonly string[]>();

/** One array for each list of keys, across files, so that shapes can be compared by identity. */
export function sharedKeys(keys: readonly string[]): readonly string[] {
  const id = JSON.stringify(keys);
  const known = shared.get(id);
  if (known) return known;
  if (shared.size === MAX_SHARED) shared.clear();
  shared.set(id, keys);
  return keys;
}
