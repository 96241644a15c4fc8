// From what the user calls a moment to one of a history's commits.
import { StrataError, UsageError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import { parseTime } from "../time.ts";
import type { HistoryLayout } from "./layout.ts";

/** One commit of a history, with what it did. */
export interface Point {
  /** In the `commits` table. */
  id: number;
  hash: string;
  /** The committer's date, with their offset. */
  at: string;
  /** The items in the file after it. */
  present: number;
  /** Counts the items that came back, too. */
  added: number;
  changed: number;
  removed: number;
}

/** A commit hash or its prefix, a date or time, `first`, `latest` or `latest~3`. */
export type When = string | Date | Point;

/** The moment asked for lies before the history's first commit. */
export class BeforeHistoryError extends StrataError {}

const SECONDS_IN_DAY = 86_400;

/** The commits that meet a condition, in the order that `tail` gives. */
export function selectPoints(
  { connection, namespace }: HistoryLayout,
  where: string,
  tail: string,
  params: (string | number)[] = [],
): Point[] {
  return connection.all<Point>(
    `select c.id, c.hash, c.commit_at as at, f.present, f.added, f.changed, f.removed
     from _strata_commits f join commits c on c.id = f.commit_id
     where f.namespace = ${namespace.id} and ${where} order by f.commit_id ${tail}`,
    params,
  );
}

export function pointWithId(layout: HistoryLayout, id: number): Point | undefined {
  return selectPoints(layout, "f.commit_id = ?", "", [id])[0];
}

/** The commit `steps` after `point`, or before it if that is negative. */
export function stepFrom(layout: HistoryLayout, point: Point, steps: number): Point | undefined {
  const [where, order] = steps < 0 ? ["<=", "desc"] : [">=", "asc"];
  const tail = `${order} limit 1 offset ?`;
  return selectPoints(layout, `f.commit_id ${where} ?`, tail, [point.id, Math.abs(steps)])[0];
}

export function resolvePoint(layout: HistoryLayout, when: When): Point {
  if (when instanceof Date) return resolveBase(layout, when.toISOString());
  if (typeof when !== "string") return when;
  const [, base, back] = /^(.*?)(~\d{0,15}|\^)?$/s.exec(when.trim())!;
  const start = resolveBase(layout, base);
  const point = back ? stepFrom(layout, start, -Number(back.slice(1) || 1)) : start;
  if (point) return point;
  const { connection, namespace } = layout;
  const sql = "select count(*) from _strata_commits where namespace = ?";
  const commits = count(connection.value<number>(sql, [namespace.id])!, "commit");
  throw new BeforeHistoryError(`${when} is before the first commit: the history has ${commits}.`);
}

/** Undefined for a moment before the first commit. */
export function pointOrNone(layout: HistoryLayout, when: When): Point | undefined {
  try {
    return resolvePoint(layout, when);
  } catch (error) {
    if (!(error instanceof BeforeHistoryError)) throw error;
  }
}

function resolveBase(layout: HistoryLayout, when: string): Point {
  const first = (): Point => selectPoints(layout, "1", "limit 1")[0];
  if (/^first$/i.test(when)) return first();
  if (/^(latest|head)$/i.test(when)) return selectPoints(layout, "1", "desc limit 1")[0];
  if (/^[0-9a-f]{4,64}$/i.test(when)) return byHash(layout, when.toLowerCase());
  const time = parseTime(when);
  if (!time) {
    throw new UsageError(
      `"${when}" is not a commit hash, a date (2024-03-02), a time (2024-03-02T14:30Z), ` +
        "first, latest or latest~3.",
    );
  }
  const seconds = time.seconds + (time.isBareDate ? SECONDS_IN_DAY - 1 : 0);
  // The + walks back from the newest commit. An older release may have left the times out of order.
  const [point] = selectPoints(layout, "+f.seconds <= ?", "desc limit 1", [seconds]);
  if (point) return point;
  throw new BeforeHistoryError(`${when} is before the first commit, at ${first().at}.`);
}

function byHash(layout: HistoryLayout, prefix: string): Point {
  const ids = layout.connection.column<number>(
    "select id from commits where namespace = ?1 and hash >= ?2 and hash < ?2 || 'g' limit 2",
    [layout.namespace.id, prefix],
  );
  if (ids.length === 1) return selectPoints(layout, "f.commit_id = ?", "", ids)[0];
  const year = /^\d{4}$/.test(prefix) ? ` For the end of that year, say ${prefix}-12-31.` : "";
  throw new StrataError(
    ids.length === 0
      ? `No commit of this history starts with ${prefix}.${year}`
      : `Several commits start with ${prefix}: give more of the hash.`,
  );
}
