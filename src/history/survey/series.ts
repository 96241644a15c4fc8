// Groups the files that are named by their time.
import { compareCodePoints } from "../../base/json-text.ts";
import { timeInName } from "../versions/file-time.ts";

/** From the first number that can be a year, or a count of seconds, to the end of the time. */
const TIME_PART = /(?:(?:19|20)\d\d|[12]\d{9})(?:[-_./:T +]{0,3}\d+)*Z?/g;

/** The files of each series, in order of time, by a glob that matches them. The longest is first. */
export function seriesOf(paths: readonly string[]): Map<string, string[]> {
  const timed = paths.flatMap((path) => {
    const time = timeInName(path);
    return time === undefined ? [] : [{ path, time: Date.parse(time) }];
  }).sort((a, b) => a.time - b.time || compareCodePoints(a.path, b.path));
  const groups = Map.groupBy(timed.map(({ path }) => path), (path) => {
    return path.replace(TIME_PART, (time) => time.replace(/[^/]+/g, "*"));
  });
  return new Map([...groups].sort(([, a], [, b]) => b.length - a.length));
}
