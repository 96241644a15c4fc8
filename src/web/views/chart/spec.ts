// What a chart shows, and the parts of it that are drawn.
import { timeText } from "./time.ts";

export interface Series {
  name: string;
  /** One for each time. */
  values: (number | null)[];
  /** A class of static/chart.css. Default: by the series' place. */
  color?: "added" | "changed" | "removed" | `color-${number}`;
  /** Its bars hang below the axis. */
  downward?: boolean;
}

/** Plain data, so that the browser can draw it again. */
export interface ChartData {
  title: string;
  /** A step line holds each value until the next time; a bar lasts until then. */
  style: "line" | "steps" | "bars";
  /** In ascending order. */
  times: number[];
  /** What the read-out calls each time. Default: the time, in UTC. */
  labels?: string[];
  series: Series[];
  /** Where a click at each time leads: the prefix, then that time's suffix or its ISO text. */
  links?: { prefix: string; suffixes?: string[] };
  /** The axis's first and last instant. Default: those of `times`. */
  span?: [number, number];
  /** An instant to point out. */
  marker?: number;
  /** The URL of this data as JSON. The page then holds only its outline, until a zoom. */
  detail?: string;
}

/** About one for every three pixels of a wide chart. */
const SLICES = 360;

export function labelAt({ labels, times }: ChartData, index: number): string {
  return labels?.[index] ?? timeText(times[index]);
}

/** Each slice of time keeps its lowest, highest and last values and a gap, so no peak is lost. */
export function outline<Data extends ChartData>(data: Data, slices = SLICES): Data {
  const { times, series } = data;
  if (times.length <= slices * 2) return data;
  const from = data.span?.[0] ?? times[0];
  const width = (times.at(-1)! - from) / slices || 1;
  const kept = new Set([0]);
  for (
    const slice of Map.groupBy(times.keys(), (i) => Math.floor((times[i] - from) / width)).values()
  ) {
    kept.add(slice.at(-1)!);
    for (const { values } of series) {
      const known = slice.filter((i) => values[i] !== null);
      if (known.length < slice.length) kept.add(slice.find((i) => values[i] === null)!);
      if (known.length === 0) continue;
      kept.add(known.reduce((low, i) => values[i]! < values[low]! ? i : low));
      kept.add(known.reduce((high, i) => values[i]! > values[high]! ? i : high));
    }
  }
  return only(data, [...kept].sort((a, b) => a - b));
}

/** The part between two instants. Bars are kept whole, and a step that began earlier still holds. */
export function zoomed(data: ChartData, from: number, to: number): ChartData {
  const { times, style } = data;
  const first = Math.max(0, times.findLastIndex((time) => time <= from));
  const last = Math.max(first, times.findLastIndex((time) => time < to));
  const end = style === "line" ? Math.min(last + 1, times.length - 1) : last;
  const spans: Record<typeof style, [number, number]> = {
    steps: [from, to],
    line: [times[first], times[end]],
    bars: [times[first], times[last + 1] ?? data.span?.[1] ?? to],
  };
  const places = Array.from({ length: end - first + 1 }, (_, i) => first + i);
  return { ...only(data, places), span: spans[style] };
}

function only<Data extends ChartData>(data: Data, places: number[]): Data {
  const { times, labels, series, links } = data;
  const pick = <T>(all: T[]): T[] => places.map((i) => all[i]);
  return {
    ...data,
    times: pick(times),
    labels: labels && pick(labels),
    series: series.map((one) => ({ ...one, values: pick(one.values) })),
    links: links && { ...links, suffixes: links.suffixes && pick(links.suffixes) },
  };
}
