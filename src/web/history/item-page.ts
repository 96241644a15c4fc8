import { toObject } from "../../base/plain.ts";
import { count } from "../../base/wording.ts";
import type { Blame, ItemEvent } from "../../history/travel/item.ts";
import { foldedValue } from "../views/cells.ts";
import { chart } from "../views/chart/chart.ts";
import { dateText } from "../views/chart/time.ts";
import { jsonResponse } from "../export.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { heading, pageOf } from "../views/parts.ts";
import { PageError } from "../views/page-error.ts";
import type { Visit } from "../visit.ts";
import { changeTable } from "./changes.ts";
import { commitLink, moment } from "./frame.ts";
import type { ServedHistory } from "./histories.ts";
import { type ItemChart, itemCharts } from "./item-charts.ts";

const EVENTS_IN_PAGE = 40;
const CHARTS_IN_SIGHT = 4;

const EVENT_COLORS: Record<ItemEvent["event"], string> = {
  added: "added",
  returned: "added",
  changed: "changed",
  removed: "removed",
};

export function itemPage(visit: Visit, history: ServedHistory, id: string): Response {
  const { travel, database, title, href } = history;
  const events = /^\d{1,15}$/.test(id) && history.tracksItems ? travel.life(Number(id)) : [];
  if (events.length === 0) throw new PageError(404, `${title} has no item with that number.`);
  const blame = travel.blame(Number(id));
  const record = toObject(blame.map(({ column }) => column), blame.map(({ value }) => value));
  if (visit.format === "json") return jsonResponse({ ok: true, record, events });

  const label = history.itemLabel(record);
  const { shown, pager } = pageOf(visit, events.toReversed(), EVENTS_IN_PAGE);
  const json = html`<a class="button" href="${visit.link({}, "json")}">JSON</a>`;
  const body = html`
    ${heading(label, lifeSummary(events), json)}
    ${chartGrid(itemCharts(history, events))}
    <div class="life">
      <section class="stack">
        <h2>Timeline <small>newest first, in UTC</small></h2>
        <ol class="timeline">${shown.map((event) => eventItem(history, event))}</ol>
        ${pager}
      </section>
      <section class="stack">
        <h2>Last values <small>and when each was set</small></h2>
        <dl class="card blame">${blame.map((value) => blameEntry(history, value))}</dl>
      </section>
    </div>
  `;
  return htmlPage(visit, { title: label, trail: [database.link, { label: title, href }], body });
}

/** Flat lines are folded away, and the timeline stays in sight however many columns changed. */
function chartGrid(charts: ItemChart[]): Content {
  const first = charts.filter(({ variety }) => variety > 1).slice(0, CHARTS_IN_SIGHT);
  const rest = charts.slice(first.length);
  const names = rest.map(({ title }) => title).join(", ");
  return [
    first.length > 0 && html`<div class="charts item-charts leading">${first.map(chart)}</div>`,
    rest.length > 0 && html`
      <details class="more-charts">
        <summary>${count(
          rest.length,
          first.length > 0 ? "more chart" : "chart",
        )} <small>${names}</small></summary>
        <div class="charts item-charts">${rest.map(chart)}</div>
      </details>
    `,
  ];
}

function lifeSummary(events: ItemEvent[]): Content {
  const [first, last] = [events[0], events.at(-1)!];
  const day = ({ commit }: ItemEvent): string => dateText(Date.parse(commit.at));
  const state = last.event === "removed"
    ? html`<span class="badge removed">removed ${day(last)}</span>`
    : html`<span class="badge added">present</span>`;
  return [state, ` First seen ${day(first)} · ${count(last.version, "version")}`];
}

function eventItem(history: ServedHistory, { commit, event, version, changes }: ItemEvent): Html {
  const table = changes.length > 0 && changeTable(changes);
  const details = event === "added"
    ? html`<details><summary class="muted">${
      count(changes.length, "first value")
    }</summary>${table}</details>`
    : table;
  return html`
    <li class="${EVENT_COLORS[event]}">
      <p class="actions">
        <strong><a href="${history.asOfHref(commit)}">${moment(commit)}</a></strong>
        <span class="badge ${EVENT_COLORS[event]}">${event}</span>
        <small>${table && `v${version} · `}${commitLink(history, commit)}</small>
      </p>
      ${table && html`<div class="card">${details}</div>`}
    </li>
  `;
}

function blameEntry(history: ServedHistory, { column, value, commit }: Blame): Html {
  const set = html`<a href="${history.commitHref(commit)}">${dateText(Date.parse(commit.at))}</a>`;
  return html`
    <dt><span>${column}</span> ${set}</dt>
    <dd>${foldedValue(value, 160)}</dd>
  `;
}
