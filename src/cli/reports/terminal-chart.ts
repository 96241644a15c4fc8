// A series drawn with block characters.
import stringWidth from "string-width";
import { excerpt } from "../../base/wording.ts";
import { type Figure, figuresOf, figureTitle } from "../../history/travel/series/lines.ts";
import type { Series } from "../../history/travel/series/series.ts";
import { oneLine } from "../../history/travel/words/values.ts";
import { amountText } from "../../web/views/chart/scale.ts";

const BLOCKS = " ▁▂▃▄▅▆▇█";
/** In lines of text: of a figure's only line, and of each of several. */
const [TALL, SHORT] = [12, 3];

export function* terminalChart(series: Series): Generator<string> {
  const width = Deno.stdout.isTerminal() ? Deno.consoleSize().columns || 80 : 80;
  const names = series.periods.map(({ period }) => period);
  for (const [i, figure] of figuresOf(series).entries()) {
    if (i > 0) yield "";
    yield oneLine(figureTitle(series, figure));
    yield* figureLines(figure, names, series.by.length > 0, width);
  }
}

/** Each group has a panel and a scale of its own, since a terminal cannot draw lines that cross. */
function* figureLines(
  { lines }: Figure,
  periods: string[],
  isGrouped: boolean,
  width: number,
): Generator<string> {
  const panels = lines.map(({ name, values }) => {
    const known = values.filter((value) => Number.isFinite(value)) as number[];
    const range = [Math.min, Math.max].map((pick) => known.reduce((a, b) => pick(a, b), 0));
    return { name, values, range, labels: range.map(amountText) };
  });
  const margin = Math.max(...panels.flatMap(({ labels }) => labels.map(({ length }) => length)), 1);
  const room = Math.max(width - margin - 3, 10);
  const columns = periods.length > room ? room : room - room % periods.length;
  const height = lines.length > 1 ? SHORT : TALL;
  const indent = " ".repeat(margin + 1);
  for (const { name, values, range: [low, high], labels } of panels) {
    if (isGrouped) yield `${indent} ${fitted(oneLine(name), room)}`;
    const eighths = resampled(values, columns).map((value) =>
      value === null ? 0 : Math.ceil((value - low) / (high - low || 1) * height * 8)
    );
    for (let row = height - 1; row >= 0; row--) {
      const label = row === height - 1 ? labels[1] : row === 0 ? labels[0] : "";
      const bars = eighths.map((size) => BLOCKS[Math.max(0, Math.min(8, size - row * 8))]);
      yield `${label.padStart(margin)} ${label ? "┤" : "│"}${bars.join("")}`.trimEnd();
    }
  }
  const [first, last] = [periods[0], periods.length > 1 ? periods.at(-1)! : ""];
  yield `${indent}└${"─".repeat(columns)}`;
  yield `${indent} ${first} ${last.padStart(columns - first.length - 1)}`.trimEnd();
}

function fitted(text: string, width: number): string {
  return excerpt(text, stringWidth(text) > text.length ? width / 2 : width);
}

/** Where periods share a column, it shows the one furthest from zero, so that no peak is lost. */
function resampled(values: (number | null)[], columns: number): (number | null)[] {
  return Array.from({ length: columns }, (_, i) => {
    const [start, end] = [i, i + 1].map((edge) => Math.floor(edge * values.length / columns));
    return values.slice(start, Math.max(end, start + 1)).filter(Number.isFinite)
      .reduce((a, b) => a === null || Math.abs(b!) > Math.abs(a) ? b : a, null);
  });
}
