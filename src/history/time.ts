const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

export interface Time {
  /** As `commit_at` has it: `2020-10-08T17:43:41+00:00`. A bare date is its midnight. */
  text: string;
  /** Since 1970. */
  seconds: number;
  isBareDate: boolean;
}

/** Read an ISO date or time. With no offset it is in UTC. */
export function parseTime(typed: string): Time | undefined {
  const match = TIME.exec(typed.trim());
  if (!match) return undefined;
  const [, date, hour, minute = "00", second = "00", zone = "Z"] = match;
  const digits = zone.replace(":", "");
  const offset = /^[+-]/.test(zone) ? `${digits.slice(0, 3)}:${digits.slice(3) || "00"}` : "+00:00";
  const text = `${date}T${(hour ?? "").padStart(2, "0")}:${minute}:${second}${offset}`;
  const seconds = Date.parse(text) / 1000;
  // Date.parse takes February 30 for a day in March.
  if (Number.isNaN(seconds) || !new Date(date).toISOString().startsWith(date)) return undefined;
  return { text, seconds, isBareDate: hour === undefined };
}
