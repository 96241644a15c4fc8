// Dates in a format that the user spells out, with the directives of strptime.
import { UsageError } from "../base/errors.ts";
import {
  type DateParts,
  fullYear,
  hourOfDay,
  isLeapYear,
  monthNumber,
  validDate,
  zoneOffset,
} from "./date-parts.ts";

const UP_TO_12 = "1[0-2]|0?[1-9]";
const UP_TO_59 = "[0-5]?\\d";

/** The field that each directive fills, and what it matches. */
const DIRECTIVES: Record<string, [field: string, pattern: string]> = {
  Y: ["year", "\\d{4}"],
  y: ["year", "\\d\\d"],
  m: ["month", UP_TO_12],
  b: ["monthName", "[a-z]{3,9}"],
  d: ["day", "3[01]|[12]\\d|[0 ]?[1-9]"],
  j: ["dayOfYear", "\\d{1,3}"],
  a: ["weekday", "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"],
  H: ["hour", "2[0-3]|[01]?\\d"],
  I: ["hour", UP_TO_12],
  p: ["half", "[ap]m"],
  M: ["minute", UP_TO_59],
  S: ["second", UP_TO_59],
  f: ["fraction", "\\d{1,9}"],
  z: ["zone", "Z|[+-]\\d\\d(?::?\\d\\d)?"],
  Z: ["zoneName", "UTC|GMT"],
};

const SYNONYMS: Record<string, string> = {
  "%A": "%a",
  "%B": "%b",
  "%h": "%b",
  "%e": "%d",
  "%D": "%m/%d/%y",
  "%F": "%Y-%m-%d",
  "%R": "%H:%M",
  "%T": "%H:%M:%S",
};

/** Compile a format such as `%d/%m/%Y`. It must have a year; a missing month or day is 1. */
export function compileDateFormat(format: string): (text: string) => DateParts | undefined {
  const fields = new Set<string>();
  const source = format.trim()
    .replace(/%-?(.)/g, (_, letter) => SYNONYMS[`%${letter}`] ?? `%${letter}`)
    .replace(/%.?|\s+|[^\w%]/g, (piece) => {
      if (piece[0] !== "%") return piece.trim() === "" ? "\\s+" : `\\${piece}`;
      if (piece === "%%") return "%";
      const [field, pattern] = DIRECTIVES[piece[1]] ?? [];
      if (field === undefined || fields.has(field)) {
        const fault = field ? "repeats a part at" : "has the unknown directive";
        throw new UsageError(`The date format "${format}" ${fault} ${piece}.`);
      }
      fields.add(field);
      return `(?<${field}>${pattern})`;
    });
  if (!fields.has("year")) {
    throw new UsageError(`The date format "${format}" has no year: it needs %Y or %y.`);
  }
  const pattern = new RegExp(`^${source}$`, "i");
  return (text) => {
    const groups = pattern.exec(text.trim())?.groups;
    return groups && fromFields(groups);
  };
}

function fromFields(fields: Partial<Record<string, string>>): DateParts | undefined {
  const year = fullYear(fields.year!);
  let month = fields.monthName ? monthNumber(fields.monthName) : Number(fields.month ?? 1);
  let day = Number(fields.day ?? 1);
  if (fields.dayOfYear) {
    const sameCalendar = isLeapYear(year) ? 2000 : 2001;
    const date = new Date(Date.UTC(sameCalendar, 0, Number(fields.dayOfYear)));
    if (date.getUTCFullYear() !== sameCalendar) return;
    [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  }
  const zone = fields.zone ?? fields.zoneName;
  return validDate(year, month, day, {
    hour: hourOfDay(Number(fields.hour ?? 0), fields.half),
    minute: Number(fields.minute ?? 0),
    second: Number(fields.second ?? 0),
    fraction: fields.fraction ?? "",
    offset: zone === undefined ? undefined : zoneOffset(zone),
  });
}
