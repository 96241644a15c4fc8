// One item: its charts, its timeline and its last values.
import type { SqlValue } from "../../../base/value.ts";
import { count } from "../../../base/wording.ts";
import type { ItemEvent } from "../../../history/travel/item.ts";
import type { Point } from "../../../history/travel/points.ts";
import type { Address } from "../address.ts";
import { chart } from "../chart/chart.ts";
import { dateText } from "../chart/time.ts";
import { type Content, type Html, html } from "../html.ts";
import { PageError } from "../page-error.ts";
import { heading, pageOf } from "../parts.ts";
import { changeTable } from "./change-table.ts";
import { commitLink, EVENT_KINDS, moment } from "./frame.ts";
import { type ItemChart, itemCharts } from "./item-charts.ts";
import { itemMap } from "./map.ts";
import { tellingParts } from "./nested.ts";
import type { ShownHistory } from "./shown-history.ts";

const EVENTS_IN_PAGE = 40;
const CHARTS_IN_SIGHT = 4;
const FACTS_IN_SIGHT = 6;

/** A value, and the commit that set it. */
interface Held {
  value: SqlValue;
  commit: Point;
}

export function noSuchItem({ facts }: ShownHistory): PageError {
  return new PageError(404, `${facts.title} has no item with that number.`);
}

export function itemView(
  address: Address,
  history: ShownHistory,
  item: number,
  events: ItemEvent[],
  actions?: Content,
): { title: string; body: Html } {
  const held = new Map<string, Held>(
    events.flatMap(({ changes, commit }) =>
      changes.map((change) => [change.column, { value: change.new, commit }] as const)
    ),
  );
  const record = Object.fromEntries([...held].map(([column, { value }]) => [column, value]));
  const columns = history.arranged(history.facts.columns).filter((column) => held.has(column));
  const title = history.itemLabel(record, item);
  const facts = history.facts.telling.filter((column) => column !== history.facts.place?.geometry)
    .flatMap((column) => tellingParts(column, record[column] ?? null))
    .slice(0, FACTS_IN_SIGHT)
    .map(([column, value]) =>
      html`
        <div>
          <dt>${column}</dt>
          <dd>${history.shown(column, value)}</dd>
        </div>
      `
    );
  const { shown, pager } = pageOf(address, events.toReversed(), EVENTS_IN_PAGE);
  const values = columns.map((column) => heldEntry(history, column, held.get(column)!));
  const body = html`
    ${heading(title, lifeSummary(events), actions)}
    ${facts.length > 0 && html`<dl class="card facts">${facts}</dl>`}
    ${chartGrid(itemCharts(history, events))}
    <div class="life">
      <section class="stack">
        <h2>Timeline <small>newest first, in UTC</small></h2>
        <ol class="timeline">${shown.map((event) => eventItem(history, event))}</ol>
        ${pager}
      </section>
      <section class="stack">
        <h2>Last values <small>and when each was set</small></h2>
        ${itemMap(history, { item, record })}
        <dl class="card blame">${values}</dl>
      </section>
    </div>
  `;
  return { title, body };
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

function eventItem(history: ShownHistory, { commit, event, version, changes }: ItemEvent): Html {
  const table = changes.length > 0 && changeTable(history, changes);
  const details = event === "added"
    ? html`<details><summary class="muted">${
      count(changes.length, "first value")
    }</summary>${table}</details>`
    : table;
  return html`
    <li class="${EVENT_KINDS[event]}">
      <p class="actions">
        <strong><a href="${history.asOfHref(commit)}">${moment(commit)}</a></strong>
        <span class="badge ${EVENT_KINDS[event]}">${event}</span>
        <small>${table && `v${version} · `}${commitLink(history, commit)}</small>
      </p>
      ${table && html`<div class="card">${details}</div>`}
    </li>
  `;
}

function heldEntry(history: ShownHistory, column: string, { value, commit }: Held): Html {
  const set = html`<a href="${history.commitHref(commit)}">${dateText(Date.parse(commit.at))}</a>`;
  return html`
    <dt><span>${column}</span> ${set}</dt>
    <dd>${history.shown(column, value, 160, Infinity)}</dd>
  `;
}
