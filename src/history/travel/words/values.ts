// One value, short enough for a line. Text is in quotes, so that "1" and 1 differ.
import { jsonText } from "../../../base/json-text.ts";
import type { SqlValue, Value } from "../../../base/value.ts";
import { excerpt, printable } from "../../../base/wording.ts";
import { nestedValue } from "../fields.ts";
import { type EpochUnit, numberIn } from "../traits.ts";

/** @param unit given if the column holds times as numbers */
export function valueText(value: Value, length: number, unit?: EpochUnit): string {
  const time = unit && epochText(value as SqlValue, unit);
  if (time) return time;
  const isNested = typeof value === "string" && nestedValue(value) !== undefined;
  if (typeof value !== "string" || isNested) {
    return excerpt(oneLine(isNested ? value : jsonText(value)), length);
  }
  const quoted = printable(jsonText(value.slice(0, length)));
  return quoted.length <= length ? quoted : `${excerpt(quoted, length - 1)}"`;
}

/** Such as `2024-02-04T10:22:25Z`. Undefined for a value that is no time, such as 0. */
export function epochText(value: SqlValue, unit: EpochUnit): string | undefined {
  const date = new Date((numberIn(value) ?? NaN) * (unit === "seconds" ? 1000 : 1));
  return date.getTime() > 0 ? date.toISOString().replace(".000", "") : undefined;
}

/** Users' text as it can stand in one line of a terminal. */
export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n");
}
