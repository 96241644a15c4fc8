// `_strata_commits.seconds`: when each commit took effect. Unlike committers' clocks, it never goes
// back, so that every moment belongs to one commit.
import type { Connection } from "../../sqlite/connection.ts";

export function secondsOf(at: string): number {
  return Math.floor(Date.parse(at) / 1000) || 0;
}

/** Put a namespace's times in order. The result depends only on its commits' dates. */
export function settleTimes(connection: Connection, namespace: number): void {
  const [ids, dates, stored]: number[][] = [[], [], []];
  using select = connection.prepare(
    `select commit_id, commit_at, seconds from _strata_commits f join commits c on c.id = commit_id
     where f.namespace = ? order by commit_id`,
  );
  for (const [id, at, seconds] of select.arrays([namespace])) {
    ids.push(id as number);
    dates.push(secondsOf(at as string));
    stored.push(seconds as number);
  }
  const sql = "update _strata_commits set seconds = ? where namespace = ? and commit_id = ?";
  inOrder(dates).forEach((seconds, i) => {
    if (seconds !== stored[i]) connection.run(sql, [seconds, namespace, ids[i]]);
  });
}

/**
 * Keep as many dates as can be in order, and move the others just enough to fit among them. So a
 * clock that was once years ahead, or behind, shifts no other commit.
 */
function inOrder(dates: number[]): number[] {
  // The longest subsequence that never falls. ends[n] ends the best one of length n + 1.
  const ends: number[] = [];
  const previous = dates.map((date, i) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = low + high >> 1;
      if (dates[ends[middle]] <= date) low = middle + 1;
      else high = middle;
    }
    ends[low] = i;
    return low === 0 ? -1 : ends[low - 1];
  });
  const times = [...dates];
  for (let i = dates.length - 1, trusted = ends.at(-1)!; i >= 0; i--) {
    if (i === trusted) trusted = previous[i];
    else {times[i] = Math.max(
        Math.min(dates[i], times[i + 1] ?? Infinity),
        dates[trusted] ?? -Infinity,
      );}
  }
  return times;
}
