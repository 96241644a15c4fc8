// A history's commits as charts.
import { type Chart, sparkline } from "../views/chart/chart.ts";
import {
  dateText,
  DAY,
  HOUR,
  MINUTE,
  months,
  type Period,
  periodStarts,
  timeText,
} from "../views/chart/time.ts";
import { type Html, html } from "../views/html.ts";
import { CHANGE_KINDS } from "./frame.ts";
import { type Log, type ServedHistory, shortHash } from "./histories.ts";

const MOST_BARS = 130;
const BAR_PERIODS: [string, Period][] = [
  ["minute", { length: MINUTE }],
  ["hour", { length: HOUR }],
  ["day", { length: DAY }],
  ["week", { length: 7 * DAY }],
  ["month", months(1)],
  ["quarter", months(3)],
  ["year", months(12)],
];

/** The commits that give a line of `slices` slices its shape: each slice's lowest, highest and last. */
function outline({ points, times }: Log, slices: number): Log {
  const span = times.at(-1)! - times[0] || 1;
  const groups = Map.groupBy(
    points.keys(),
    (i) => Math.floor((times[i] - times[0]) / span * slices),
  );
  const kept = [...groups.values()].flatMap((group) => {
    const ranked = group.toSorted((a, b) => points[a].present - points[b].present);
    return [ranked[0], ranked.at(-1)!, group.at(-1)!];
  });
  const places = [...new Set([0, ...kept])].sort((a, b) => a - b);
  return { points: places.map((i) => points[i]), times: places.map((i) => times[i]) };
}

export function presenceSparkline({ log }: ServedHistory): Html {
  const { points, times } = outline(log, 150);
  return sparkline(times, points.map(({ present }) => present));
}

export function presenceChart({ log, href, tracksItems }: ServedHistory): Chart {
  const { points, times } = outline(log, 400);
  return {
    title: tracksItems ? "Items present" : "Records in the file",
    figure: html`<span class="for-mouse">Click to see the data of that moment</span>`,
    style: "steps",
    times,
    labels: points.map(({ at }) => timeText(Date.parse(at))),
    series: [{ name: "present", values: points.map(({ present }) => present) }],
    links: { prefix: `${href}/as-of?_at=`, suffixes: points.map(({ hash }) => shortHash(hash)) },
  };
}

/** What the commits of each hour, day or month did in all. */
export function activityChart({ log: { points, times }, href }: ServedHistory): Chart {
  const [from, to] = [times[0], times.at(-1)!];
  const [unit, period] = BAR_PERIODS.find(([, { length }]) => (to - from) / length <= MOST_BARS) ??
    BAR_PERIODS.at(-1)!;
  const bounds = periodStarts(period, from, to);
  const starts = bounds.slice(0, -1);
  const series = CHANGE_KINDS.map((kind) => {
    const values = starts.map(() => 0);
    for (let i = 0, bar = 0; i < points.length; i++) {
      while (times[i] >= bounds[bar + 1]) bar++;
      values[bar] += points[i][kind];
    }
    return { name: kind, color: kind, values, downward: kind === "removed" };
  });
  const secondBefore = (time: number): string => new Date(time - 1000).toISOString().slice(0, 19);
  return {
    title: `Changes each ${unit}`,
    style: "bars",
    times: starts,
    span: [bounds[0], bounds.at(-1)!],
    labels: starts.map((time) =>
      `The ${unit} from ${(period.length < DAY ? timeText : dateText)(time)}`
    ),
    series,
    links: {
      prefix: `${href}/diff?`,
      suffixes: starts.map((time, i) =>
        `from=${secondBefore(time)}&to=${secondBefore(bounds[i + 1])}`
      ),
    },
  };
}
