// From the moment in a URL to a commit of a log, as history/travel/points.ts does it in SQL.
import { parseTime } from "../../../history/time.ts";
import type { Point } from "../../../history/travel/points.ts";
import { DAY } from "../../views/chart/time.ts";
import type { Log } from "../../views/history/shown-history.ts";
import { PageError } from "../../views/page-error.ts";

/** Undefined before the first commit. */
export function pointAt(log: Log, when: string): Point | undefined {
  const [, base, back] = /^(.*?)(?:~(\d*))?$/s.exec(when.trim())!;
  return log.points[placeOf(log, base) - Number(back === undefined ? 0 : back || 1)];
}

function placeOf({ points, times }: Log, when: string): number {
  if (/^first$/i.test(when)) return 0;
  if (/^(latest|head)$/i.test(when)) return points.length - 1;
  if (/^[0-9a-f]{4,64}$/i.test(when)) {
    const prefix = when.toLowerCase();
    const found = points.filter(({ hash }) => hash.startsWith(prefix) || prefix.startsWith(hash));
    if (found.length === 1) return found[0].id;
    throw new PageError(
      400,
      `${found.length > 0 ? "More than one" : "No"} commit starts with ${prefix}.`,
    );
  }
  const time = parseTime(when);
  if (!time) throw new PageError(400, `"${when}" is not a date (2024-03-02), a time or a commit.`);
  const instant = time.seconds * 1000 + (time.isBareDate ? DAY - 1000 : 0);
  return times.findLastIndex((at) => at <= instant);
}
