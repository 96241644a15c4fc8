// Hours, days, weeks, months and years in a time zone.
import { UsageError } from "../../../base/errors.ts";
import { didYouMean } from "../../../base/wording.ts";

export const PERIODS = ["commit", "hour", "day", "week", "month", "year"] as const;

export type Every = typeof PERIODS[number];

export interface Period {
  name: string;
  /** In seconds since 1970: its first, and the first of the next. */
  start: number;
  end: number;
}

const NAME_LENGTHS = { day: 10, week: 10, month: 7, year: 4 };

export function requireTimeZone(zone: string): string {
  try {
    return zoned(0, zone).timeZoneId;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const zones = Intl.supportedValuesOf("timeZone");
    const city = `/${zone.replaceAll(" ", "_")}`.toLowerCase();
    const meant = zones.find((name) => name.toLowerCase().endsWith(city)) ?? zone;
    const hint = didYouMean(meant, zones) || " Give one such as America/Los_Angeles or +05:30.";
    throw new UsageError(`"${zone}" is not a time zone.${hint}`);
  }
}

function zoned(seconds: number, zone: string): Temporal.ZonedDateTime {
  return new Temporal.ZonedDateTime(BigInt(seconds) * 1_000_000_000n, zone);
}

/** As `commit_at` has it, with the zone's offset. */
export function timeName(seconds: number, zone: string): string {
  return zoned(seconds, zone).toString({ timeZoneName: "never" });
}

/** The second at which a zone's clocks show a time, such as `2021-08-04T14:30:00`. */
export function secondsIn(zone: string, clock: string): number {
  return Temporal.PlainDateTime.from(clock).toZonedDateTime(zone).epochMilliseconds / 1000;
}

/** The periods that hold the seconds `first` and `last`, and all between. Weeks begin on Monday. */
export function* periodsBetween(
  every: Exclude<Every, "commit">,
  zone: string,
  first: number,
  last: number,
): Generator<Period> {
  if (every === "hour") return yield* hoursBetween(zone, first, last);
  let date = zoned(first, zone).toPlainDate();
  if (every === "week") date = date.subtract({ days: date.dayOfWeek - 1 });
  else if (every !== "day") date = date.with({ day: 1, month: every === "year" ? 1 : date.month });
  const midnight = (): number => date.toZonedDateTime(zone).epochMilliseconds / 1000;
  for (let start = midnight(), end; start <= last; start = end) {
    const name = date.toString().slice(0, NAME_LENGTHS[every]);
    date = date.add({ [`${every}s`]: 1 });
    end = midnight();
    // A zone that moves across the date line skips a day.
    if (end > start) yield { name, start, end };
  }
}

function* hoursBetween(zone: string, first: number, last: number): Generator<Period> {
  const pastHour = ({ minute, second }: Temporal.ZonedDateTime): number => minute * 60 + second;
  for (let start = first - pastHour(zoned(first, zone)), end; start <= last; start = end) {
    const time = zoned(start, zone);
    // An hour is short where the clocks change by half of one.
    end = start + 3600 - pastHour(time);
    yield { name: time.toString({ timeZoneName: "never" }), start, end };
  }
}
