import { UsageError } from "../base/errors.ts";
import type { Option } from "./command.ts";
import { optionsOf } from "./parse.ts";

/**
 * Stop if one of these options was given, since it would do nothing.
 * @param why ends the sentence "--option does nothing ..."
 */
export function refuseUnused(
  options: Record<string, Option<unknown>>,
  values: object,
  why: string,
): void {
  for (const option of optionsOf({ options })) {
    const value = (values as Record<string, unknown>)[option.key];
    if (value === undefined || JSON.stringify(value) === JSON.stringify(option.collect([]))) {
      continue;
    }
    throw new UsageError(`${option.long} does nothing ${why}.`);
  }
}
