// The controls above the records of one moment.
import type { Point } from "../../../history/travel/points.ts";
import type { Address } from "../address.ts";
import { chart } from "../chart/chart.ts";
import { parseInstant } from "../chart/time.ts";
import { hiddenInputs, type Html, html } from "../html.ts";
import { emptyState } from "../parts.ts";
import { commitLink, moment, stepLinks, timeField } from "./frame.ts";
import { presenceChart } from "./log-charts.ts";
import { type Log, shortHash, type ShownHistory } from "./shown-history.ts";

export function askedMoment({ query }: Address): string {
  return query.get("_at") || "latest";
}

export function timeControls(
  address: Address,
  history: ShownHistory,
  log: Log,
  point: Point,
): Html {
  const when = askedMoment(address);
  const time = (when.includes("T") && parseInstant(when)) || Date.parse(point.at);
  const steps = stepLinks(log, point, ({ hash }) => address.link({ _at: shortHash(hash) }));
  const overview = chart({ ...presenceChart(history, log), marker: Date.parse(point.at) });
  return html`
    <div class="heading">
      <form class="fields" action="${address.path}">
        ${hiddenInputs(address.query, (name) => name !== "_at" && name !== "_next")}
        ${timeField("As of", "_at", time)}
        <button class="primary">Show</button>
      </form>
      <div class="actions">
        <span class="muted">Commit ${commitLink(history, point)} of ${moment(point)}</span>
        ${steps}
      </div>
    </div>
    <div class="slim">${overview}</div>
  `;
}

export function beforeHistory(address: Address, { points }: Log): Html {
  const href = address.link({ _at: "first" });
  const advice = html`It starts on <a href="${href}">${moment(points[0])}</a>.`;
  return emptyState("That is before this history begins", advice);
}
