// The times that scrapers put in files' names and in records. With no offset, they are in UTC.
import type { Value } from "../../base/value.ts";
import { parseTime } from "../time.ts";

const DATE = String.raw`((?:19|20)\d\d)([-_./]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])`;
const CLOCK = String.raw`([01]\d|2[0-3])(?:[-_.:h/]?([0-5]\d)(?:[-_.:m]?([0-5]\d)(?:[.,]\d+)?)?)?`;
const ZONE = String.raw`(Z|(?<=\d\d\D?\d\d\D?\d\d(?:\.\d+)?)(?:\+\d\d:?\d\d|-\d\d:\d\d))?`;
const IN_NAME = new RegExp(String.raw`(?<!\d)${DATE}(?:[-_T ./@]{0,3}${CLOCK}${ZONE})?(?!\d)`, "g");
const MONTH_IN_NAME = /(?<!\d)((?:19|20)\d\d)[-_/](0[1-9]|1[0-2])(?![-_/]?\d)/;
/** Seconds or milliseconds, from 2001 to 2039. */
const EPOCH = /(?<!\d)((?:1\d|2[01])\d{8})(?:\d{3}|\.\d+)?(?!\d)/;
const WHOLE_EPOCH = new RegExp(`^${EPOCH.source}$`);
const NAMED_MONTH =
  /^(?=.*\b(?:19|20)\d\d\b)(?=.*\b\d\d?\b).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

/** The time in a file's path, written as `commit_at` has it. */
export function timeInName(path: string): string | undefined {
  const full = [...path.matchAll(IN_NAME)].at(-1);
  if (full) return fromParts(full);
  const month = MONTH_IN_NAME.exec(path);
  return month ? parseTime(`${month[1]}-${month[2]}-01`)?.text : fromEpoch(EPOCH.exec(path));
}

/** The time that a whole value tells. A date whose day and month could be swapped tells none. */
export function timeOfValue(value: Value): string | undefined {
  if (typeof value !== "string" && typeof value !== "number") return undefined;
  const text = `${value}`.trim();
  if (text.length > 40) return undefined;
  const known = parseTime(text)?.text ?? fromEpoch(WHOLE_EPOCH.exec(text));
  if (known) return known;
  const [full] = text.matchAll(IN_NAME);
  if (full) return full[0] === text ? fromParts(full) : undefined;
  if (/^\d{4}-\d\d$/.test(text)) return timeInName(text);
  if (!NAMED_MONTH.test(text) || /[a-z]{10}/i.test(text)) return undefined;
  const hasZone = /\b(UTC?|GMT|[ECMP][SD]T)\b|\d ?[+-]\d\d:?\d\d$/.test(text.replace(/^\S+$/, ""));
  return fromSeconds(Date.parse(hasZone ? text : `${text} UTC`) / 1000);
}

function fromParts(match: RegExpMatchArray): string | undefined {
  const [, year, , month, day, hour = "00", minute = "00", second = "00", zone = ""] = match;
  return parseTime(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`)?.text;
}

function fromEpoch(match: RegExpExecArray | null): string | undefined {
  return match ? fromSeconds(Number(match[1])) : undefined;
}

function fromSeconds(seconds: number): string | undefined {
  return Number.isNaN(seconds)
    ? undefined
    : parseTime(new Date(seconds * 1000).toISOString())?.text;
}
