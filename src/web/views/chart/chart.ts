// Charts over time. They need no script; browser/charts.ts adds the read-out and the zoom.
import { type Content, type Html, html } from "../html.ts";
import { axesOf, colorOf, drawing, plot } from "./plot.ts";
import { amountText } from "./scale.ts";
import { type ChartData, labelAt, outline } from "./spec.ts";

export interface Chart extends ChartData {
  /** Shown beside the title, in the place of a legend. */
  figure?: Content;
}

/** Beyond this, differences overflow. */
const LARGEST = 1e300;

export function chart({ figure, ...given }: Chart): Html {
  const series = given.series.map((one) => ({ ...one, values: one.values.map(drawable) }));
  const data = { ...given, series };
  const drawn = outline(data);
  const kept = data.detail && drawn !== data ? drawn : { ...data, detail: undefined };
  const legend = series.length > 1 &&
    series.map((one, i) => html`<span class="key ${colorOf(one, i)}">${one.name}</span>`);
  return html`
    <figure class="chart card ${data.style}" data-chart="${JSON.stringify(kept)}">
      <figcaption><h2>${data.title}</h2><span>${figure ?? legend}</span></figcaption>
      <div class="plot" tabindex="0" role="img" aria-label="${description(drawn)}">${plot(
        drawn,
      )}</div>
      <output hidden></output>
    </figure>
  `;
}

/** A step line with no axes. */
export function sparkline(times: number[], values: number[]): Html {
  const data = outline<ChartData>(
    { title: "", style: "steps", times, series: [{ name: "", values }] },
    150,
  );
  return html`<div class="sparkline" aria-hidden="true">${drawing(data, axesOf(data))}</div>`;
}

function drawable(value: number | null): number | null {
  return value !== null && Math.abs(value) < LARGEST ? value : null;
}

function description(data: ChartData): string {
  const ends = data.series.map(({ name, values }) => {
    const known = values.filter((value) => value !== null);
    const highest = known.reduce((a, b) => Math.max(a, b), known[0] ?? 0);
    const [first, last, peak] = [known[0] ?? 0, known.at(-1) ?? 0, highest].map(amountText);
    return `${name} goes from ${first} to ${last}, and is ${peak} at most.`;
  });
  const span = `from ${labelAt(data, 0)} to ${labelAt(data, data.times.length - 1)}`;
  return `Chart: ${data.title}, ${span}. ${ends.join(" ")} ` +
    "The arrow keys read its values, and plus and minus zoom.";
}
