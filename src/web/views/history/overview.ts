// The first page of a history.
import { count, grouped } from "../../../base/wording.ts";
import type { Change } from "../../../history/travel/diff.ts";
import type { Point } from "../../../history/travel/points.ts";
import { briefText } from "../cells.ts";
import { type Chart, chart } from "../chart/chart.ts";
import { timeText } from "../chart/time.ts";
import { type Content, type Html, html } from "../html.ts";
import { CHANGE_KINDS, EVENT_KINDS, moment } from "./frame.ts";
import { activityChart, presenceChart, type Total, totalChart } from "./log-charts.ts";
import { listText, type Log, type ShownHistory } from "./shown-history.ts";

export const LIST_LENGTH = 8;
export const SEARCH_PROMPT = "Find an item";
const LONGEST_TOLD = 60;
const SUM_NAMES = { added: "additions", changed: "changes", removed: "removals" };

/** An event, in words. */
export interface News {
  commit: Point;
  event: keyof typeof EVENT_KINDS;
  item: number;
  label: string;
  /** What follows the label. */
  verb: string;
  /** The most telling ones, and the number of the rest. */
  changes: Change[];
  untold: number;
}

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

export function newsItem(history: ShownHistory, news: News): Html {
  const { commit, event, item, label, verb, changes, untold } = news;
  const details = changes.map((change) => [
    html`<span>${change.column}</span>`,
    " ",
    told(history, event, change),
  ]);
  const all = [...details, ...untold > 0 ? [`and ${grouped(untold)} more`] : []];
  return html`
    <li class="news ${EVENT_KINDS[event]}">
      <p class="key"><a href="${history.itemHref(item)}">${label}</a>${verb}</p>
      <span><a href="${history.commitHref(commit)}">${moment(commit)}</a></span>
      <p class="told">${all.map((detail, i) => [i > 0 && " · ", detail])}</p>
    </li>
  `;
}

function latestChanges(history: ShownHistory, news: News[]): Content {
  const all = history.pageHref(history.pages.includes("changes") ? "changes" : "commits");
  return list("Latest changes", all, news.map((one) => newsItem(history, one)));
}

function told(
  history: ShownHistory,
  event: News["event"],
  { column, old, new: now }: Change,
): string {
  const [before, after] = [old, now].map((value) => {
    const time = history.timeIn(column, value);
    return time ? timeText(time) : briefText(listText(value) ?? value, LONGEST_TOLD);
  });
  if (event !== "changed") return now === null ? before : after;
  if (old === null || now === null) return old === null ? `set to ${after}` : "cleared";
  return before === after || before.endsWith("…") ? "edited" : `${before} → ${after}`;
}
