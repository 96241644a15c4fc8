// An option that can have no effect is never passed over. Where a released script may pass it, that
// is a note, so that the script goes on working. Elsewhere it is an error.
import { UsageError } from "../../base/errors.ts";
import type { Option } from "../command.ts";
import { optionsOf } from "../parse.ts";
import { note } from "../streams.ts";

/** Each option's value, under its spelling. */
type Spelled = Record<string, unknown>;

/** @param reason ends the sentence "--option has no effect ..." */
export function noteUnused(options: Spelled, reason: string): void {
  const names = givenNames(options);
  if (names.length === 0) return;
  note(`${names.join(" and ")} ${names.length === 1 ? "has" : "have"} no effect ${reason}`);
}

/** @param reason ends the sentence "--option does nothing ..." */
export function refuseUnused(
  options: Record<string, Option<unknown>>,
  values: object,
  reason: string,
): void {
  const [name] = givenNames(spelled(options, values));
  if (name) throw new UsageError(`${name} does nothing ${reason}.`);
}

/** Of options that exclude each other, the first that was given is used. Returns its spelling. */
export function firstGiven(options: Spelled): string | undefined {
  const [first, ...others] = givenNames(options);
  noteUnused(Object.fromEntries(others.map((name) => [name, true])), `with ${first}`);
  return first;
}

/** A group of declared options. One that has its default counts as not given. */
function spelled(options: Record<string, Option<unknown>>, values: object): Spelled {
  return Object.fromEntries(
    optionsOf({ options }).map((option) => {
      const value = (values as Spelled)[option.key];
      const isDefault = JSON.stringify(value) === JSON.stringify(option.collect([]));
      return [option.long, value !== undefined && !isDefault];
    }),
  );
}

function givenNames(options: Spelled): string[] {
  return Object.keys(options).filter((name) => {
    const value = options[name];
    return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
  });
}
