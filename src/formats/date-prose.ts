// The rare ways to write a date, read by chrono-node and then checked, since it guesses freely.
import { casual } from "chrono-node/en";
import { type DateParts, validDate } from "./date-parts.ts";

const MONTH_NAME = /jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec/i;
const FILLER = /^(?:[\s,.]|\b(?:on|the|at)\b)*$/i;
const LONGEST = 200;

export function readProseDate(text: string): DateParts | undefined {
  // Without these, it would guess the order of day and month, or take the year from the clock.
  if (text.length > LONGEST || !MONTH_NAME.test(text) || !/\d{4}/.test(text)) return;
  const [result] = casual.parse(text);
  if (!result || result.end || !FILLER.test(text.replace(result.text, " "))) return;
  const known = (part: Parameters<typeof result.start.get>[0]): number | undefined =>
    result.start.isCertain(part) ? result.start.get(part)! : undefined;
  const year = known("year") ?? 0;
  if (!text.includes(`${year}`)) return;
  return validDate(year, known("month") ?? 0, known("day") ?? 0, {
    hour: known("hour") ?? 0,
    minute: known("minute") ?? 0,
    second: known("second") ?? 0,
    fraction: /:\d\d\.(\d+)/.exec(text)?.[1] ?? "",
    offset: known("timezoneOffset"),
  });
}
