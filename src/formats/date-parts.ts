// A date and time as they were written. No time zone is applied, and nothing comes from the clock.

export interface DateParts {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** The digits after the seconds' point. */
  fraction: string;
  /** Minutes east of UTC, if the text says. */
  offset: number | undefined;
}

export type TimeParts = Omit<DateParts, "year" | "month" | "day">;

export const MIDNIGHT: TimeParts = {
  hour: 0,
  minute: 0,
  second: 0,
  fraction: "",
  offset: undefined,
};

// deno-fmt-ignore
const MONTHS = [
  "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
  "november", "december",
];
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The parts, if the calendar has such a day and the clock such a time. */
export function validDate(
  year: number,
  month: number,
  day: number,
  { hour, minute, second, fraction, offset }: TimeParts,
): DateParts | undefined {
  if (!(year >= 1 && year <= 9999 && day >= 1 && day <= DAYS_IN_MONTH[month - 1])) return;
  if (month === 2 && day === 29 && !isLeapYear(year)) return;
  if (!(hour < 24 && minute < 60 && second < 60 && Math.abs(offset ?? 0) < 24 * 60)) return;
  return { year, month, day, hour, minute, second, fraction, offset };
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** Two digits mean 1969 to 2068, as in POSIX. */
export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 69 ? 2000 : 1900);
}

/** 1 to 12 for an English month or its first three letters or more; else 0. */
export function monthNumber(name: string): number {
  const start = name.toLowerCase();
  return start.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(start)) + 1;
}

/** The hour of the day, given `am` or `pm`. NaN if the two disagree. */
export function hourOfDay(hour: number, half: string | undefined): number {
  if (half === undefined) return hour;
  const afternoon = half[0] === "p" || half[0] === "P";
  if (hour > 12) return afternoon ? hour : NaN;
  return hour % 12 + (afternoon ? 12 : 0);
}

/** The minutes of `+02:00`, `-0530`, `+2`; a name such as `Z` or `UTC` is 0. */
export function zoneOffset(zone: string): number {
  const match = /([+-])(\d\d??):?([0-5]\d)?$/.exec(zone);
  if (!match) return /\d/.test(zone) ? NaN : 0;
  return (match[1] === "-" ? -1 : 1) * (Number(match[2]) * 60 + Number(match[3] ?? 0));
}

/** `2020-01-02` */
export function isoDate({ year, month, day }: DateParts): string {
  return `${year < 1000 ? `${year}`.padStart(4, "0") : year}-${two(month)}-${two(day)}`;
}

/** `2020-01-02T03:04:05`, then any fraction (six digits or more) and any offset. */
export function isoDateTime(parts: DateParts): string {
  const { hour, minute, second, fraction, offset } = parts;
  let text = `${isoDate(parts)}T${two(hour)}:${two(minute)}:${two(second)}`;
  if (Number(fraction) > 0) text += `.${fraction.replace(/0+$/, "").padEnd(6, "0")}`;
  if (offset === undefined) return text;
  const size = Math.abs(offset);
  return `${text}${offset < 0 ? "-" : "+"}${two(Math.floor(size / 60))}:${two(size % 60)}`;
}

function two(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}
