// A chart's axes and marks, as SVG. Positions are percentages, so it fits any width while its text
// keeps its size.
import { type Content, type Html, html } from "../html.ts";
import { tickText, valueTicks } from "./scale.ts";
import type { ChartData, Series } from "./spec.ts";
import { DAY, HOUR, timeTicks } from "./time.ts";

type Scale = (value: number) => number;

export interface Axes {
  span: [number, number];
  ticks: number[];
  x: Scale;
  y: Scale;
}

const MOST_DOTS = 40;

export function axesOf(data: ChartData): Axes {
  const [span, ticks] = [spanOf(data), ticksOf(data)];
  return { span, ticks, x: scale(...span), y: scale(ticks.at(-1)!, ticks[0]) };
}

export function plot(data: ChartData): Html {
  const axes = axesOf(data);
  const { span: [from, to], ticks, x, y } = axes;
  const sign = data.style === "bars" ? Math.abs : Number;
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
  const marks = [drawing(data, axes), dots(data, axes), markerLine(data.marker, axes)];
  return html`<svg>${grid}<g class="dates">${dates}</g>${marks}</svg>`;
}

export function markerLine(time: number | undefined, { span: [from, to], x }: Axes): Content {
  return time !== undefined && time >= from && time <= to &&
    html`<line class="marker" x1="${x(time)}%" x2="${x(time)}%" y2="100%"></line>`;
}

function scale(start: number, end: number): Scale {
  return (value) =>
    Math.max(0, Math.min(100, Math.round((value - start) / (end - start) * 10_000) / 100));
}

function spanOf({ span, times }: ChartData): [number, number] {
  const [from, to] = span ?? [times[0], times.at(-1)!];
  const margin = from < to ? 0 : from % DAY === 0 ? DAY : HOUR;
  return [from - margin, to + margin];
}

export function colorOf({ color }: Series, index: number): string {
  return color ?? `color-${index % 8}`;
}

/** Where each bar of each series starts and ends, stacked outwards from the axis. */
function stacks({ times, series }: ChartData): [number, number][][] {
  const [up, down] = [times.map(() => 0), times.map(() => 0)];
  return series.map(({ values, downward }) =>
    values.map((value, i) =>
      downward ? [down[i], down[i] -= value ?? 0] : [up[i], up[i] += value ?? 0]
    )
  );
}

function ticksOf(data: ChartData): number[] {
  const values = data.style === "bars"
    ? stacks(data).flat(2)
    : data.series.flatMap((one) => one.values).filter((value) => value !== null);
  const min = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
  const max = values.reduce((a, b) => Math.max(a, b), values[0] ?? 0);
  // The axis starts at zero, unless that would flatten the line.
  const fromZero = min >= 0 && min <= max * 0.6;
  return valueTicks(fromZero ? 0 : min, max, values.every(Number.isInteger));
}

export function drawing(data: ChartData, axes: Axes): Html {
  const stacked = data.style === "bars" ? stacks(data) : undefined;
  const paths = data.series.map((one, i) => {
    const path = (kind: string, d: string): Html =>
      html`<path class="${kind} ${colorOf(one, i)}" d="${d}"></path>`;
    if (stacked) return path("bar", barsPath(data, stacked[i], axes.x, axes.y));
    const runs = lineRuns(data, one, axes);
    const area = runs.map(({ left, top, rest }) => `M${left},100V${top}${rest}V100Z`);
    const line = runs.map(({ left, top, rest }) => `M${left},${top}${rest}`);
    // A filled area reads as an amount, which it is only if the axis has its zero.
    const isFilled = data.series.length === 1 && axes.ticks[0] <= 0;
    return [isFilled && path("area", area.join("")), path("line", line.join(""))];
  });
  return html`<svg viewBox="0 0 100 100" preserveAspectRatio="none">${paths}</svg>`;
}

/** An unbroken part of a line: its first point, and the path from there. */
interface Run {
  left: number;
  top: number;
  rest: string;
}

/** A null breaks a step line; an ordinary line joins across it. */
function lineRuns({ times, style }: ChartData, { values }: Series, { x, y }: Axes): Run[] {
  const runs: Run[] = [];
  values.forEach((value, i) => {
    if (value === null) return;
    const [left, top] = [x(times[i]), y(value)];
    const starts = runs.length === 0 || style === "steps" && values[i - 1] === null;
    if (starts) runs.push({ left, top, rest: "" });
    const run = runs.at(-1)!;
    if (!starts) run.rest += style === "steps" ? `V${top}` : `L${left},${top}`;
    if (style === "steps") run.rest += `H${i + 1 < times.length ? x(times[i + 1]) : 100}`;
  });
  return runs;
}

function barsPath({ times }: ChartData, bars: [number, number][], x: Scale, y: Scale): string {
  return bars.map(([base, top], i) => {
    const [left, next] = [x(times[i]), i + 1 < times.length ? x(times[i + 1]) : 100];
    const right = (left + (next - left) * 0.85).toFixed(2);
    return base === top ? "" : `M${left},${y(base)}V${y(top)}H${right}V${y(base)}Z`;
  }).join("");
}

function dots({ style, times, series }: ChartData, { span, x, y }: Axes): Content {
  return style !== "bars" &&
    series.map((one, s) =>
      one.values.filter((value) => value !== null).length <= MOST_DOTS &&
      one.values.map((value, i) =>
        value !== null && times[i] >= span[0] &&
        html`<circle class="${colorOf(one, s)}" cx="${x(times[i])}%" cy="${
          y(value)
        }%" r="2.5"></circle>`
      )
    );
}
