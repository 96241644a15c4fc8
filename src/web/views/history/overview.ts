// The first page of a history.
import { count, grouped } from "../../../base/wording.ts";
import { type Chart, chart } from "../chart/chart.ts";
import { type Content, type Html, html } from "../html.ts";
import { CHANGE_KINDS } from "./frame.ts";
import { activityChart, presenceChart, type Total, totalChart } from "./log-charts.ts";
import { type News, newsItem } from "./news.ts";
import type { Log, ShownHistory } from "./shown-history.ts";

export const LIST_LENGTH = 8;
export const SEARCH_PROMPT = "Find an item";
const SUM_NAMES = { added: "additions", changed: "changes", removed: "removals" };

export interface Overview {
  log: Log;
  /** What is charted besides the items present. */
  totals: Total[];
  /** Newest first. */
  news: News[];
  busiest: { item: number; label: string; versions: number }[];
  /** The page that lists items by their number of versions. */
  busiestHref: string;
  search: Content;
}

/** The charts of the items present and of the totals. */
export function overviewCharts(history: ShownHistory, log: Log, totals: Total[]): Chart[] {
  const others = totals.map((total, i) => totalChart(history, log, total, i + 1));
  return [presenceChart(history, log), ...others];
}

export function overviewView(history: ShownHistory, overview: Overview): Content {
  const { log, totals, search } = overview;
  const charts = overviewCharts(history, log, totals);
  if (!history.facts.hasItems) return charts.map(chart);
  const activity = activityChart(history, log);
  const sums = CHANGE_KINDS.map((kind) =>
    figure(kind, log.points.reduce((sum, point) => sum + point[kind], 0), SUM_NAMES[kind])
  );
  const present = figure("color-0", log.points.at(-1)!.present, "in the last version");
  return html`
    <div class="figures">${present}${sums}</div>
    ${charts.map((one) => chart({ ...one, span: activity.span }))}
    <p class="hint muted">Drag across a chart to zoom.
      <span class="for-mouse">Click it to see the data of that moment.</span> Times are in UTC.</p>
    <div class="lead">
      ${latestChanges(history, overview.news)}
      <div class="stack">${search}${busiestItems(history, overview)}</div>
    </div>
    ${chart(activity)}
  `;
}

function figure(color: string, amount: number, label: string): Html {
  return html`
    <p class="card"><strong>${grouped(amount)}</strong>
      <span class="key ${color}">${label}</span></p>
  `;
}

function list(title: string, allHref: string, items: Html[]): Content {
  return items.length > 0 && html`
    <section class="card list">
      <h2>${title} <a href="${allHref}" aria-label="${title}: see all">See all</a></h2>
      <ul>${items}</ul>
    </section>
  `;
}

function busiestItems(history: ShownHistory, { busiest, busiestHref }: Overview): Content {
  const items = busiest.filter(({ versions }) => versions > 1).map(({ item, label, versions }) =>
    html`<li><a href="${history.itemHref(item)}">${label}</a><span>${
      count(versions, "version")
    }</span></li>`
  );
  return list("Most changed items", busiestHref, items);
}

function latestChanges(history: ShownHistory, news: News[]): Content {
  return list(
    "Latest changes",
    history.pageHref("changes"),
    news.map((one) => newsItem(history, one)),
  );
}
