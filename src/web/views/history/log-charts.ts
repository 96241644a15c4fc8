// A history's commits as charts.
import type { Chart } from "../chart/chart.ts";
import { amountText } from "../chart/scale.ts";
import {
  dateText,
  DAY,
  HOUR,
  isoText,
  MINUTE,
  months,
  type Period,
  periodStarts,
  timeText,
} from "../chart/time.ts";
import { html } from "../html.ts";
import { CHANGE_KINDS } from "./frame.ts";
import { type Log, shortHash, type ShownHistory } from "./shown-history.ts";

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

export function presenceChart(history: ShownHistory, log: Log): Chart {
  const title = history.facts.hasItems ? "Items present" : "Records in the file";
  const values = log.points.map(({ present }) => present);
  const chart = totalChart(history, log, { name: "present", title, values });
  const suffixes = log.points.map(({ hash }) => shortHash(hash));
  return { ...chart, links: { ...chart.links!, suffixes } };
}

/** Something that has a value after each commit. */
export interface Total {
  name: string;
  title: string;
  values: (number | null)[];
}

export function totalChart(history: ShownHistory, { times }: Log, total: Total, color = 0): Chart {
  const { name, title, values } = total;
  const size = (i: number): number => values[i] ?? -Infinity;
  const peak = values.reduce<number>((best, _, i) => size(i) > size(best) ? i : best, 0);
  const amount = values[peak] !== null && amountText(Number(size(peak).toPrecision(15)));
  return {
    title,
    figure: amount && html`peak <strong>${amount}</strong> on ${dateText(times[peak])}`,
    style: "steps",
    times,
    series: [{ name, values, color: `color-${color % 8}` }],
    links: { prefix: history.pageHref("as-of", { _at: "" }) },
    detail: history.chartHref(color === 0 ? name : `total-${color}`),
  };
}

/** What the commits of each hour, day or month did in all. */
export function activityChart(history: ShownHistory, { points, times }: Log): Chart {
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
  const secondBefore = (time: number): string => isoText(time - 1000);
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
      prefix: `${history.pageHref("diff")}?`,
      suffixes: starts.map((time, i) =>
        `from=${secondBefore(time)}&to=${secondBefore(bounds[i + 1])}`
      ),
    },
  };
}
