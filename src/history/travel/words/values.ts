// One value, short enough for a line. This runs in the browser too.
import { jsonText } from "../../../base/json-text.ts";
import type { Value } from "../../../base/value.ts";
import { excerpt, printable } from "../../../base/wording.ts";

/** How a number counts time since 1970. */
export type EpochUnit = "seconds" | "milliseconds";

/**
 * Text is in quotes, so that "1" and 1 differ; JSON is as it is.
 * @param unit given if the column holds times as numbers
 */
export function valueText(value: Value, length: number, unit?: EpochUnit): string {
  const time = unit && epochText(value, unit);
  if (time) return time;
  if (typeof value !== "string") return excerpt(oneLine(jsonText(value)), length);
  if (jsonIn(value) !== undefined) return excerpt(oneLine(value), length);
  const quoted = printable(jsonText(value.slice(0, length)));
  return quoted.length <= length ? quoted : `${excerpt(quoted, length - 1)}"`;
}

/** Such as `2024-02-04T10:22:25Z`. Undefined for a value that is no time, such as 0. */
export function epochText(value: Value, unit: EpochUnit): string | undefined {
  const date = new Date(Number(value) * (unit === "seconds" ? 1000 : 1));
  return date.getTime() > 0 ? date.toISOString().replace(".000", "") : undefined;
}

/** Users' text as it can stand in one line of a terminal. */
export function oneLine(text: string): string {
  return printable(text.replaceAll("\r", "\\r")).replaceAll("\n", "\\n");
}

/** The array or object that a cell holds, to be shown. Its numbers may be rounded. */
export function jsonIn(cell: unknown): unknown {
  try {
    return typeof cell === "string" && /^[[{]/.test(cell) ? JSON.parse(cell) : undefined;
  } catch {
    return undefined;
  }
}
