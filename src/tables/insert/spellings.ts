// A CSV header is tidied as it is read: `code ` becomes `code`, and a blank name `column_1`.
// Options, and tables that other tools made, may have either spelling.
import { findColumn, findName } from "../introspect.ts";

/** From each tidied name to the file's own spelling of it. */
export type Spellings = ReadonlyMap<string, string>;

/** The tidied name of the column that an option calls `name`; `name` itself if there is none. */
export function tidiedName(name: string, header: Spellings): string {
  const tidied = [...header.keys()];
  if (findName(name, tidied) !== undefined) return name;
  return tidied.find((column) => header.get(column) === name) ?? findColumn(name, tidied) ?? name;
}

/** From tidied names to the columns of a table that spells them in another way. */
export function storedSpellings(header: Spellings, stored: readonly string[]): Map<string, string> {
  const typed = [...header.values()];
  const isAsTyped = new Set(typed).size === typed.length &&
    typed.every((name) => stored.includes(name));
  if (isAsTyped) return new Map(header);
  const free = stored.filter((name) => findName(name, [...header.keys()]) === undefined);
  const aliases = new Map<string, string>();
  for (const [name, spelling] of header) {
    if (findName(name, stored) !== undefined) continue;
    const column = findName(spelling, free) ?? findColumn(name, free);
    if (column === undefined) continue;
    aliases.set(name, column);
    free.splice(free.indexOf(column), 1);
  }
  return aliases;
}
