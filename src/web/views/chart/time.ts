// Instants on a chart's axis. They are milliseconds since 1970, and are shown in UTC.
import { parseTime } from "../../../history/time.ts";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
const MONTH = 30.44 * DAY;
const MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** An ISO month, date or time. One without an offset is in UTC. */
export function parseInstant(text: string): number | undefined {
  const time = parseTime(/^\d{4}-\d\d$/.test(text) ? `${text}-01` : text);
  return time && time.seconds * 1000;
}

/** `14 Jul 2021` */
export function dateText(time: number): string {
  const date = new Date(time);
  return `${date.getUTCDate()} ${MONTH_NAMES[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

/** `14 Jul 2021, 17:05` */
export function timeText(time: number): string {
  return `${dateText(time)}, ${clockText(time)}`;
}

/** `2021-07-14T17:05:00`, as in URLs and fields. */
export function isoText(time: number): string {
  return new Date(time).toISOString().slice(0, 19);
}

function clockText(time: number): string {
  return new Date(time).toISOString().slice(-13, -8);
}

/** A length of time whose multiples are round: some milliseconds, or some calendar months. */
export interface Period {
  length: number;
  months?: number;
}

export function months(amount: number): Period {
  return { length: amount * MONTH, months: amount };
}

/** The starts of periods, from the one that holds `from` to the first one after `to`. */
export function periodStarts(period: Period, from: number, to: number): number[] {
  const { length, months } = period;
  const date = new Date(from);
  // 1970 began on a Thursday, and weeks begin on Mondays.
  const origin = length % (7 * DAY) === 0 ? 4 * DAY : 0;
  const first = months
    ? Math.floor((date.getUTCFullYear() * 12 + date.getUTCMonth()) / months)
    : Math.floor((from - origin) / length);
  const startOf = (index: number): number =>
    months ? new Date(0).setUTCFullYear(0, index * months) : origin + index * length;
  const starts = [startOf(first)];
  while (starts.at(-1)! <= to) starts.push(startOf(first + starts.length));
  return starts;
}

const TICK_PERIODS: Period[] = [
  ...[1, 5, 15, 30, 60, 180, 360, 720].map((minutes) => ({ length: minutes * MINUTE })),
  ...[1, 2, 4, 7, 14].map((days) => ({ length: days * DAY })),
  ...[1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24_000].map(months),
];

/** At most about `most` round instants between two others, with their labels. */
export function timeTicks(from: number, to: number, most: number): [number, string][] {
  const period = TICK_PERIODS.find(({ length }) => (to - from) / length <= most)!;
  return periodStarts(period, from, to)
    .filter((time) => time >= from && time <= to)
    .map((time, i) => {
      const [day, month, year] = dateText(time).split(" ");
      if (period.months) return [time, period.months >= 12 ? year : `${month} ${year}`];
      if (period.length >= DAY) return [time, i === 0 ? dateText(time) : `${day} ${month}`];
      return [time, time % DAY === 0 ? `${day} ${month}` : clockText(time)];
    });
}
