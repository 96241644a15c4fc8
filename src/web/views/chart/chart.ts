// Charts over time, drawn as SVG on the server. Positions are percentages, so a chart fits any
// width while its text keeps its size. static/chart.js adds the read-out.
import { type Content, type Html, html } from "../html.ts";
import { amountText, tickText, valueTicks } from "./scale.ts";
import { DAY, HOUR, timeTicks } from "./time.ts";

export interface Series {
  name: string;
  /** One for each time. */
  values: (number | null)[];
  /** A class of static/chart.css. Default: by the series' place. */
  color?: "added" | "changed" | "removed";
  /** Its bars hang below the axis. */
  downward?: boolean;
}

export interface Chart {
  title: string;
  /** Shown beside the title, in the place of a legend. */
  figure?: Content;
  /** A step line holds each value until the next time; a bar lasts until then. */
  style: "line" | "steps" | "bars";
  /** In ascending order. */
  times: number[];
  /** What the read-out calls each time. */
  labels: string[];
  series: Series[];
  /** Where a click at each time leads: the prefix, then that time's suffix. */
  links?: { prefix: string; suffixes: string[] };
  /** The axis's first and last instant. Default: those of `times`. */
  span?: [number, number];
  /** An instant to point out. */
  marker?: number;
}

type Scale = (value: number) => number;

/** Beyond this, differences overflow. */
const LARGEST = 1e300;
const MOST_DOTS = 40;

export function chart(given: Chart): Html {
  const series = given.series.map((one) => ({ ...one, values: one.values.map(drawable) }));
  const spec = { ...given, series };
  const [from, to] = spanOf(spec);
  const ticks = ticksOf(spec);
  const [x, y] = [scale(from, to), scale(ticks.at(-1)!, ticks[0])];
  const sign = spec.style === "bars" ? Math.abs : Number;
  const grid = ticks.map((tick) => {
    const [at, text] = [`${y(tick)}%`, tickText(sign(tick), ticks[1] - ticks[0])];
    return html`
      <line class="${tick === 0 && "zero"}" x2="100%" y1="${at}" y2="${at}"></line>
      <text class="value" x="-8" y="${at}">${text}</text>
    `;
  });
  const dates = timeTicks(from, to, 7).map(([time, text]) =>
    html`<text x="${x(time)}%" y="100%" dy="18">${text}</text>`
  );
  const at = spec.marker !== undefined && `${x(spec.marker)}%`;
  const marks = [
    drawing(spec, x, y),
    dots(spec, x, y),
    at && html`<line class="marker" x1="${at}" x2="${at}" y2="100%"></line>`,
  ];
  const legend = series.length > 1 &&
    series.map((one, i) => html`<span class="key ${colorOf(one, i)}">${one.name}</span>`);
  return html`
    <figure class="chart card ${spec.style}" data-chart="${readOut(spec, x, y)}">
      <figcaption><h3>${spec.title}</h3><span>${spec.figure ?? legend}</span></figcaption>
      <div class="plot" tabindex="0" role="img" aria-label="${description(spec)}">
        <svg>${grid}<g class="dates">${dates}</g>${marks}</svg>
      </div>
      <output hidden></output>
    </figure>
  `;
}

/** A step line with no axes. */
export function sparkline(times: number[], values: number[]): Html {
  const spec: Chart = {
    title: "",
    style: "steps",
    times,
    labels: [],
    series: [{ name: "", values }],
  };
  const [x, y] = [scale(...spanOf(spec)), scale(Math.max(1, ...values), 0)];
  return html`<div class="sparkline" aria-hidden="true">${drawing(spec, x, y)}</div>`;
}

function drawable(value: number | null): number | null {
  return value !== null && Math.abs(value) < LARGEST ? value : null;
}

function scale(start: number, end: number): Scale {
  return (value) => Math.round((value - start) / (end - start) * 10_000) / 100;
}

function spanOf({ span, times }: Chart): [number, number] {
  const [from, to] = span ?? [times[0], times.at(-1)!];
  const margin = from < to ? 0 : from % DAY === 0 ? DAY : HOUR;
  return [from - margin, to + margin];
}

function colorOf({ color }: Series, index: number): string {
  return color ?? `color-${index % 8}`;
}

/** Where each bar of each series starts and ends, stacked outwards from the axis. */
function stacks({ times, series }: Chart): [number, number][][] {
  const [up, down] = [times.map(() => 0), times.map(() => 0)];
  return series.map(({ values, downward }) =>
    values.map((value, i) =>
      downward ? [down[i], down[i] -= value ?? 0] : [up[i], up[i] += value ?? 0]
    )
  );
}

function ticksOf(spec: Chart): number[] {
  const values = spec.style === "bars"
    ? stacks(spec).flat(2)
    : spec.series.flatMap((one) => one.values).filter((value) => value !== null);
  const min = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
  const max = values.reduce((a, b) => Math.max(a, b), values[0] ?? 0);
  // The axis starts at zero, unless that would flatten the line.
  const fromZero = min >= 0 && min <= max * 0.6;
  return valueTicks(fromZero ? 0 : min, max, values.every(Number.isInteger));
}

function drawing(spec: Chart, x: Scale, y: Scale): Html {
  const stacked = spec.style === "bars" ? stacks(spec) : undefined;
  const paths = spec.series.map((one, i) => {
    if (stacked) {
      return html`<path class="bar ${colorOf(one, i)}" d="${
        barsPath(spec, stacked[i], x, y)
      }"></path>`;
    }
    const runs = lineRuns(spec, one, x, y);
    const line = runs.map((run) => `M${run.join("L")}`).join("");
    const area = runs.map((run) => `M${run[0][0]},100L${run.join("L")}V100Z`).join("");
    return [
      spec.series.length === 1 && html`<path class="area ${colorOf(one, i)}" d="${area}"></path>`,
      html`<path class="line ${colorOf(one, i)}" d="${line}"></path>`,
    ];
  });
  return html`<svg viewBox="0 0 100 100" preserveAspectRatio="none">${paths}</svg>`;
}

/** The points of each unbroken part. A null breaks a step line; an ordinary line joins across it. */
function lineRuns({ times, style }: Chart, { values }: Series, x: Scale, y: Scale): number[][][] {
  const runs: number[][][] = [[]];
  values.forEach((value, i) => {
    if (value === null) return style === "steps" && runs.push([]);
    runs.at(-1)!.push([x(times[i]), y(value)]);
    if (style === "steps") {
      runs.at(-1)!.push([i + 1 < times.length ? x(times[i + 1]) : 100, y(value)]);
    }
  });
  return runs.filter((run) => run.length > 0);
}

function barsPath({ times }: Chart, bars: [number, number][], x: Scale, y: Scale): string {
  return bars.map(([base, top], i) => {
    const [left, next] = [x(times[i]), i + 1 < times.length ? x(times[i + 1]) : 100];
    const right = (left + (next - left) * 0.85).toFixed(2);
    return base === top ? "" : `M${left},${y(base)}V${y(top)}H${right}V${y(base)}Z`;
  }).join("");
}

function dots({ style, times, series }: Chart, x: Scale, y: Scale): Content {
  return style !== "bars" &&
    series.map((one, s) =>
      one.values.filter((value) => value !== null).length <= MOST_DOTS &&
      one.values.map((value, i) =>
        value !== null &&
        html`<circle class="${colorOf(one, s)}" cx="${x(times[i])}%" cy="${
          y(value)
        }%" r="2.5"></circle>`
      )
    );
}

function readOut({ style, times, labels, series, links }: Chart, x: Scale, y: Scale): string {
  const middle = (time: number, i: number): number =>
    style === "bars" ? (x(time) + (i + 1 < times.length ? x(times[i + 1]) : 100)) / 2 : x(time);
  return JSON.stringify({
    xs: times.map(middle),
    labels,
    links,
    series: series.map((one, i) => ({
      name: one.name,
      color: colorOf(one, i),
      values: one.values,
      ys: style === "bars" ? [] : one.values.map((value) => value === null ? null : y(value)),
    })),
  });
}

function description({ title, labels, series }: Chart): string {
  const ends = series.map(({ name, values }) => {
    const known = values.filter((value) => value !== null);
    return `${name} goes from ${amountText(known[0] ?? 0)} to ${amountText(known.at(-1) ?? 0)}.`;
  });
  return `Chart: ${title}, from ${labels[0]} to ${labels.at(-1)}. ${ends.join(" ")} ` +
    "The arrow keys read its values.";
}
