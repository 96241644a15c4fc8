// Dates as people write them. A text that lacks its year, month or day is not a date.
import { InputError, type Note } from "../base/errors.ts";
import { excerpt } from "../base/wording.ts";
import { compileDateFormat } from "./date-format.ts";
import {
  type DateParts,
  fullYear,
  hourOfDay,
  MIDNIGHT,
  monthNumber,
  type TimeParts,
  validDate,
  zoneOffset,
} from "./date-parts.ts";

/** What a text means under each order. They are one object where the order plays no part. */
export interface Readings {
  monthFirst: DateParts | undefined;
  dayFirst: DateParts | undefined;
}

export type DateOrder = keyof Readings;

const NUMERIC = /^(\d{4}|\d\d?)([-/. ])(\d\d?)\2(\d{4}|\d\d?)(?!\d)(.*)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[T ]?(\d\d)(\d\d)(\d\d)?)?(\D.*)?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const DAY_MONTH = /^(\d\d?)(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)(?![\d:])(.*)$/i;
const MONTH_DAY = /^([a-z]{3,9})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)(?![\d:])(.*)$/i;
const YEAR_MONTH = /^(\d{4})[-/. ]*([a-z]{3,9})[-/. ]*(\d\d?)(?![\d:])(.*)$/i;
/** The time comes before the year, as `date`, `git log` and C's ctime write it. */
const YEAR_LAST = /^([a-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: \S+)??) (\d{4})( \S+)?$/i;
const TIME =
  /^(?:T|,? +(?:at +)?)(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? *(?:([ap])\.?m\.?)? *(.*)$/i;
const ZONE = /^(?:Z|UTC?|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)$/i;
/** The zone names of RFC 822, in hours. */
const US_ZONES = new Map(
  Object.entries({ EDT: -4, EST: -5, CDT: -5, CST: -6, MDT: -6, MST: -7, PDT: -7, PST: -8 }),
);
const NO_DATE: Readings = { monthFirst: undefined, dayFirst: undefined };

let readProse: ((text: string) => DateParts | undefined) | undefined;

/** From now on, {@link readDate} also knows rare forms such as `noon on the 5th of May, 2019`. */
export async function loadProseDates(): Promise<void> {
  readProse ??= (await import("./date-prose.ts")).readProseDate;
}

/** With `yearFirst`, `03/04/05` is in 2003. A year of four digits is known wherever it stands. */
export function readDate(given: string, yearFirst = false): Readings {
  const text = given.trim();
  const match = NUMERIC.exec(text) ?? NUMERIC.exec(text.replace(WEEKDAY, ""));
  if (!match) return either(readCompact(text) ?? readNamedMonth(text) ?? readProse?.(text));
  const [, first, , second, third, rest] = match;
  const time = readTime(rest);
  if (!time) return NO_DATE;
  const [a, b] = [Number(first), Number(second)];
  if (first.length === 4 || third.length < 4 && (yearFirst || a > 31)) {
    return either(validDate(fullYear(first), b, Number(third), time));
  }
  if (third.length === 1) return NO_DATE;
  const monthFirst = validDate(fullYear(third), a, b, time);
  return { monthFirst, dayFirst: a === b ? monthFirst : validDate(fullYear(third), b, a, time) };
}

function either(parts: DateParts | undefined): Readings {
  return { monthFirst: parts, dayFirst: parts };
}

function readCompact(text: string): DateParts | undefined {
  const match = COMPACT.exec(text);
  if (!match) return;
  const [, year, month, day, hour, minute, second = "00", rest = ""] = match;
  const time = readTime(hour === undefined ? rest : `T${hour}:${minute}:${second}${rest}`);
  return time && validDate(Number(year), Number(month), Number(day), time);
}

function readNamedMonth(given: string): DateParts | undefined {
  const text = given.replace(WEEKDAY, "").replace(YEAR_LAST, "$1 $3 $2$4");
  let day, month, year, rest;
  let match;
  if ((match = YEAR_MONTH.exec(text))) [, year, month, day, rest] = match;
  else if ((match = DAY_MONTH.exec(text))) [, day, month, year, rest] = match;
  else if ((match = MONTH_DAY.exec(text))) [, month, day, year, rest] = match;
  else return;
  const time = readTime(rest);
  return time && validDate(fullYear(year), monthNumber(month), Number(day), time);
}

/** What follows a date. */
function readTime(text: string): TimeParts | undefined {
  if (text === "") return MIDNIGHT;
  const match = TIME.exec(text);
  if (!match) return;
  const [, hour, minute, second = 0, fraction = "", half, zone] = match;
  if (minute === undefined && half === undefined && text[0] !== "T") return;
  const offset = zone === "" ? undefined : readZone(zone);
  return {
    hour: hourOfDay(Number(hour), half),
    minute: Number(minute ?? 0),
    second: Number(second),
    fraction,
    offset,
  };
}

function readZone(zone: string): number {
  return ZONE.test(zone) ? zoneOffset(zone) : (US_ZONES.get(zone.toUpperCase()) ?? NaN) * 60;
}

/** What the values of one column show of its order, by the first example of each kind. */
export class OrderEvidence {
  monthFirst: string | undefined;
  dayFirst: string | undefined;
  /** A value that is a different date in each order. */
  ambiguous: string | undefined;
  /** The values that prove an order, less those that rest on it. */
  #margin = 0;

  add(text: string, { monthFirst, dayFirst }: Readings): void {
    if (monthFirst === dayFirst) return;
    this.#margin += monthFirst && dayFirst ? -1 : 1;
    this[monthFirst && dayFirst ? "ambiguous" : monthFirst ? "monthFirst" : "dayFirst"] ??= text;
  }

  /** What to say if few values settled the order of the rest: they may be mistyped. */
  doubt(advice: string): string | undefined {
    const proof = this.monthFirst ?? this.dayFirst;
    if (proof === undefined || this.ambiguous === undefined) return;
    const first = this.monthFirst === undefined ? "day" : "month";
    // With no proof the month would be first too, so that needs less.
    if (this.#margin >= (first === "day" ? 1 : 0)) return;
    return `Reading dates such as "${excerpt(this.ambiguous)}" with the ${first} first, as ` +
      `"${excerpt(proof)}" has it so. ${advice}`;
  }

  /** The order that is proved, if any. Throws if both are; `advice` names the option to use. */
  order(advice: string): DateOrder | undefined {
    if (this.monthFirst === undefined) return this.dayFirst === undefined ? undefined : "dayFirst";
    if (this.dayFirst === undefined) return "monthFirst";
    throw new InputError(
      `"${excerpt(this.monthFirst)}" has its month first, but "${excerpt(this.dayFirst)}" has ` +
        `its day first. ${advice}`,
    );
  }
}

export interface DateColumnOptions {
  /** Tried in turn before anything is guessed, such as `%d/%m/%Y`. */
  formats?: readonly string[];
  /** Ends each error: a sentence that names the option which gives a format. */
  advice: string;
  note?: Note;
}

/**
 * Look at all of a column's values (blank ones aside), settle its order of day and month, and
 * return the function that reads each. Throws if a value is no date, or if the order stays open.
 */
export async function settleDateColumn(
  values: Iterable<string>,
  { formats = [], advice, note }: DateColumnOptions,
): Promise<(text: string) => DateParts> {
  const readers = formats.map(compileDateFormat);
  const read = (text: string): Readings => {
    for (const reader of readers) {
      const parts = reader(text);
      if (parts) return either(parts);
    }
    return readDate(text);
  };
  const notADate = (text: string): never => {
    throw new InputError(`"${excerpt(text)}" is not a date with a year, month and day. ${advice}`);
  };
  const evidence = new OrderEvidence();
  for (const text of values) {
    if (text.trim() === "") continue;
    let readings = read(text);
    if (!readings.monthFirst && !readings.dayFirst) {
      await loadProseDates();
      readings = read(text);
      if (!readings.monthFirst) notADate(text);
    }
    evidence.add(text, readings);
  }
  const order = evidence.order(advice);
  if (order === undefined && evidence.ambiguous !== undefined) {
    throw new InputError(
      `"${excerpt(evidence.ambiguous)}" could have its day or its month first, and no other ` +
        `value tells which. ${advice}`,
    );
  }
  const doubt = evidence.doubt(advice);
  if (doubt) note?.(doubt);
  return (text) => read(text)[order ?? "monthFirst"] ?? notADate(text);
}
