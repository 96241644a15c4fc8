// The commit that each period of a series describes: the one that as-of finds for its last second.
import { UsageError } from "../../../base/errors.ts";
import { parseTime } from "../../time.ts";
import type { HistoryLayout } from "../layout.ts";
import { pointOrNone, type When } from "../points.ts";
import { type Every, periodsBetween, requireTimeZone, secondsIn, timeName } from "./periods.ts";

/** Which periods a series has. */
export interface Schedule {
  /** Default: `day`. */
  every?: Every;
  /** A moment in the first period. A date, or a time with no offset, is in `timezone`. */
  from?: When;
  /** A moment in the last period. */
  to?: When;
  /** Such as `America/Los_Angeles` or `+05:30`. Default: UTC. */
  timezone?: string;
}

export interface Stop {
  period: string;
  /** When the period begins, in seconds since 1970. */
  start: number;
  /** The id of the last commit in or before the period. */
  commit: number;
  /** With a period for each commit, its hash. */
  hash?: string;
}

export interface Stops {
  /** The id of the last commit before the first period, or 0. */
  before: number;
  list: Stop[];
}

interface Commit {
  id: number;
  seconds: number;
  hash: string;
}

/** One end of the range. A commit bounds it more closely than its time, which others may share. */
interface Bound {
  seconds: number;
  commit?: number;
}

export function stopsOf(layout: HistoryLayout, schedule: Schedule): Stops {
  const { every = "day", from, to, timezone = "UTC" } = schedule;
  const zone = requireTimeZone(timezone);
  const commits = layout.connection.all<Commit>(
    `select commit_id as id, seconds, hash from _strata_commits f join commits c on c.id = commit_id
     where f.namespace = ? order by commit_id`,
    [layout.namespace.id],
  );
  // An older release may have left the times out of order. As-of then finds the later commit.
  for (let i = commits.length - 2; i >= 0; i--) {
    commits[i].seconds = Math.min(commits[i].seconds, commits[i + 1].seconds);
  }
  const [low, high] = [from, to].map((when, i) =>
    when === undefined ? undefined : boundOf(layout, commits, when, zone, i === 1)
  );
  if (low && high && low.seconds > high.seconds && high.seconds > -Infinity) {
    throw new UsageError("--from is later than --to.");
  }
  if (every === "commit") return commitStops(commits, zone, low, high);
  if (commits.length === 0) return { before: 0, list: [] };
  const newest = commits.at(-1)!.seconds;
  const first = Math.max(low?.seconds ?? -Infinity, commits[0].seconds);
  // A file that nobody commits has not changed, but that says nothing of the future.
  const last = Math.min(
    high?.seconds ?? Math.max(newest, first),
    Math.max(newest, Date.now() / 1000),
  );
  let passed = 0;
  const commitBefore = (seconds: number): number => {
    while (passed < commits.length && commits[passed].seconds < seconds) passed++;
    return commits[passed - 1]?.id ?? 0;
  };
  const periods = first > last ? [] : [...periodsBetween(every, zone, first, last)];
  return {
    before: commitBefore(periods[0]?.start ?? -Infinity),
    list: periods.map(({ name, start, end }) => ({
      period: name,
      start,
      commit: commitBefore(end),
    })),
  };
}

function commitStops(commits: Commit[], zone: string, low?: Bound, high?: Bound): Stops {
  const first = commits.findIndex(({ id, seconds }) =>
    !low || (low.commit ? id >= low.commit : seconds >= low.seconds)
  );
  const last = commits.findLastIndex(({ id, seconds }) =>
    !high || (high.commit ? id <= high.commit : seconds <= high.seconds)
  );
  const list = (first === -1 ? [] : commits.slice(first, last + 1)).map(({ id, seconds, hash }) => (
    { period: timeName(seconds, zone), start: seconds, commit: id, hash }
  ));
  return { before: commits[first - 1]?.id ?? 0, list };
}

function boundOf(
  layout: HistoryLayout,
  commits: Commit[],
  when: When,
  zone: string,
  isEnd: boolean,
): Bound {
  if (when instanceof Date) return { seconds: Math.floor(when.getTime() / 1000) };
  const time = typeof when === "string" ? parseTime(when) : undefined;
  if (time) {
    const hasOffset = /:.*(z|utc|[+-][\d:]+)\s*$/i.test(when as string);
    if (hasOffset) return { seconds: time.seconds };
    const isDayEnd = isEnd && time.isBareDate;
    const clock = new Date(Date.parse(time.text) + (isDayEnd ? 86_400_000 : 0)).toISOString();
    return { seconds: secondsIn(zone, clock.slice(0, -5)) - Number(isDayEnd) };
  }
  const point = pointOrNone(layout, when);
  const commit = commits.find(({ id }) => id === point?.id);
  return commit ? { seconds: commit.seconds, commit: commit.id } : { seconds: -Infinity };
}
