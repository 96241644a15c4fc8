// A series as the site's charts, for a page or for a file of its own.
import { excerpt, xmlCharacters } from "../base/wording.ts";
import { figuresOf, figureTitle } from "../history/travel/series/lines.ts";
import type { Series } from "../history/travel/series/series.ts";
import chartCss from "./static/chart.css" with { type: "text" };
import { colorOf, plot } from "./views/chart/plot.ts";
import { type ChartData, outline } from "./views/chart/spec.ts";
import { parseInstant } from "./views/chart/time.ts";
import { html } from "./views/html.ts";

export function seriesCharts(series: Series): ChartData[] {
  const labels = series.periods.map(({ period }) => period);
  // The axis shows the clocks of the series' time zone, which must not be seen to go back.
  let latest = -Infinity;
  const times = labels.map((name) =>
    latest = Math.max(latest, parseInstant(name.length === 4 ? `${name}-01` : name.slice(0, 19))!)
  );
  return figuresOf(series).filter(({ lines }) => lines.length > 0).map((figure) => ({
    title: figureTitle(series, figure),
    style: series.columns.at(-1) === "commit" ? "steps" : "line",
    times,
    labels,
    series: figure.lines.map(({ name, values }) => ({
      name: excerpt(name, 26),
      values: values.map((value) => Number.isFinite(value) ? value : null),
    })),
  }));
}

const [WIDTH, HEIGHT, MARGIN, LEGEND_ROW] = [900, 380, 64, 20];
const KEYS_IN_ROW = 4;

/** The site's styles, in their light colours, and with no variables: few SVG programs know them. */
function fileStyles(): string {
  const colors = chartCss.matchAll(/\.(color-\d) \{\s*--series: light-dark\((#\w+)/g);
  return [
    "svg { overflow: visible; font: 12px system-ui, sans-serif }",
    "text { fill: #646a70 } .title { fill: #1e2327; font-size: 16px; font-weight: 600 }",
    ".dates text { text-anchor: middle } .value { text-anchor: end; dominant-baseline: middle }",
    "line { stroke: #e4e1d9 } line.zero { stroke: #c9c5ba }",
    ...colors.map(([, name, color]) => `.${name} { fill: ${color}; stroke: ${color} }`),
    "path.area { opacity: 0.12; stroke: none }",
    "path.line { fill: none; stroke-width: 1.75; vector-effect: non-scaling-stroke }",
  ].join("\n");
}

/** An SVG document with the charts one below the other. */
export function chartFile(charts: ChartData[]): string {
  const figures = charts.map((data, i) => {
    const keys = data.series.length < 2 ? [] : data.series.map((line, k) => {
      const x = MARGIN + k % KEYS_IN_ROW * (WIDTH - MARGIN) / KEYS_IN_ROW;
      const y = 52 + Math.floor(k / KEYS_IN_ROW) * LEGEND_ROW;
      return html`
        <circle class="${colorOf(line, k)}" cx="${x + 4}" cy="${y - 4}" r="4"></circle>
        <text x="${x + 14}" y="${y}">${line.name}</text>
      `;
    });
    const top = 52 + Math.ceil(keys.length / KEYS_IN_ROW) * LEGEND_ROW;
    return html`<svg y="${i * HEIGHT}">
      <text class="title" x="${MARGIN}" y="28">${data.title}</text>${keys}
      <svg x="${MARGIN}" y="${top}" width="${WIDTH - MARGIN - 40}" height="${HEIGHT - top - 36}">
        ${plot(outline(data))}
      </svg>
    </svg>`;
  });
  const height = HEIGHT * charts.length;
  const document = html`
    <svg xmlns="http://www.w3.org/2000/svg" role="img"
      width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}">
        <title>${charts.map(({ title }) => title).join("; ")}</title>
        <style>${fileStyles()}</style>
        <rect width="100%" height="100%" fill="#fff"></rect>${figures}
      </svg>
  `;
  return `${xmlCharacters(String(document))}\n`;
}
