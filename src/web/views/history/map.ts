// The markup of maps. browser/map/ draws them.
import type { Point } from "../../../history/travel/points.ts";
import type { Address } from "../address.ts";
import { chart } from "../chart/chart.ts";
import { DAY, HOUR, MINUTE, parseInstant } from "../chart/time.ts";
import { type Content, type Html, html } from "../html.ts";
import { noSuch } from "../page-error.ts";
import { askedMoment } from "./as-of.ts";
import { timeField } from "./frame.ts";
import { presenceChart } from "./log-charts.ts";
import { type ItemRecord, marksOf } from "./places.ts";
import type { Log, ShownHistory } from "./shown-history.ts";

/** How far each step of playing can go. */
const STEPS: [string, number][] = [
  ["a minute", MINUTE],
  ["10 minutes", 10 * MINUTE],
  ["an hour", HOUR],
  ["6 hours", 6 * HOUR],
  ["a day", DAY],
  ["a week", 7 * DAY],
  ["30 days", 30 * DAY],
  ["a year", 365 * DAY],
];
const MOST_STEPS = 400;

/** The column that sizes the marks: the one in `_by`, or else the usual one. */
export function askedSize(
  { query }: Address,
  { facts: { measures, size } }: ShownHistory,
): string | undefined {
  const by = query.get("_by") ?? size ?? "";
  if (by !== "" && !measures.includes(by)) throw noSuch("measure", by, measures, 400);
  return by || undefined;
}

/** Unless a moment is asked for, the last one at which there were items. */
export function mapMoment(address: Address, { points }: Log): string {
  return (!address.query.get("_at") && points.findLast(({ present }) => present > 0)?.hash) ||
    askedMoment(address);
}

export function mapView(address: Address, history: ShownHistory, log: Log, point: Point): Html {
  const { measures, span: [first, last] } = history.facts;
  const when = askedMoment(address);
  const time = (when.includes("T") && parseInstant(when)) || Date.parse(point.at);
  const by = askedSize(address, history) ?? "";
  const option = (value: string | number, label: string, selected: boolean): Html =>
    html`<option value="${value}" ${selected && "selected"}>${label}</option>`;
  const usual = STEPS.find(([, step]) => `${step / 1000}` === address.query.get("_step")) ??
    STEPS.find(([, step]) => (last - first) / step <= MOST_STEPS) ?? STEPS.at(-1);
  const steps = STEPS.map((step) => option(step[1] / 1000, step[0], step === usual));
  const sizes = ["", ...measures].map((column) =>
    option(column, column || "nothing", column === by)
  );
  const presence = presenceChart(history, log);
  const links = { ...presence.links, prefix: history.pageHref("map", { _by: by, _at: "" }) };
  return html`
    <form class="fields player" action="${address.path}">
      <button class="primary" type="button" name="play">Play</button>
      ${timeField("As of", "_at", time)}
      <label class="field">Each step<select id="step">${steps}</select></label>
      ${measures.length > 0 &&
        html`<label class="field">Size by<select name="_by">${sizes}</select></label>`}
      <input type="range" aria-label="Move through time" min="${first}" max="${last}" step="1000" value="${time}">
    </form>
    <div class="atlas">
      <div class="map" role="region" aria-label="Map of the items"></div>
      <section class="card list on-map" aria-label="Items on the map">
        <h2><span role="status">The map needs JavaScript</span>
          <a href="${history.asOfHref(point)}" data-prefix="${history.pageHref("as-of", {
            _at: "",
          })}">As a table</a></h2>
        <ul></ul>
      </section>
    </div>
    <div class="slim">${chart({ ...presence, links, marker: time })}</div>
  `;
}

/** A small map of one item, if it has a place. */
export function itemMap(history: ShownHistory, item: ItemRecord): Content {
  const [mark] = marksOf(history, [item]);
  return mark &&
    html`<div class="map" role="region" aria-label="Map of this item" data-mark="${
      JSON.stringify(mark)
    }"></div>`;
}
