// The first page of a history.
import { count, grouped } from "../../base/wording.ts";
import { quotedTables } from "../../history/names.ts";
import type { Row } from "../../sqlite/statement.ts";
import { toObject } from "../../base/plain.ts";
import { chart } from "../views/chart/chart.ts";
import { jsonResponse } from "../export.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { searchForm } from "../views/parts.ts";
import type { Visit } from "../visit.ts";
import { CHANGE_KINDS, changedAnything, historyFrame, moment, tally } from "./frame.ts";
import type { ServedHistory } from "./histories.ts";
import { activityChart, presenceChart } from "./log-charts.ts";

const LIST_LENGTH = 8;
const BUSIEST_SHARE = 0.3;
const TOTALS = { added: "additions", changed: "changes", removed: "removals" };

export function summaryPage(visit: Visit, history: ServedHistory): Response {
  const { travel, tracksItems, href, log: { points } } = history;
  const totals = CHANGE_KINDS.map((kind) => points.reduce((sum, point) => sum + point[kind], 0));
  const { present } = points.at(-1)!;
  if (visit.format === "json") {
    const { namespace, file, ids } = travel;
    const ends = { first: points[0], latest: points.at(-1) };
    return jsonResponse({ ok: true, namespace, file, ids, commits: points.length, ...ends });
  }
  const figures = [
    figure("", present, "in the last version"),
    CHANGE_KINDS.map((kind, i) => figure(kind, totals[i], TOTALS[kind])),
  ];
  const activity = activityChart(history);
  const content = [
    tracksItems && [
      searchForm(`${href}/items`, "_search", "Find an item by any of its values"),
      html`<div class="figures">${figures}</div>`,
    ],
    chart({ ...presenceChart(history), span: tracksItems ? activity.span : undefined }),
    tracksItems && [
      chart(activity),
      html`<div class="charts">${busiestItems(history)}${latestChanges(history)}</div>`,
    ],
  ];
  return htmlPage(visit, historyFrame(history, "", content));
}

function figure(color: string, amount: number, label: string): Html {
  return html`
    <p class="card"><strong>${grouped(amount)}</strong>
      <span class="key ${color || "color-0"}">${label}</span></p>
  `;
}

function list(title: string, allHref: string, entries: [string, Content, Content][]): Content {
  const items = entries.map(([href, label, detail]) =>
    html`<li><a href="${href}">${label}</a><span>${detail}</span></li>`
  );
  return entries.length > 0 && html`
    <section class="card list">
      <h3>${title} <a href="${allHref}" aria-label="${title}: see all">See all</a></h3>
      <ul>${items}</ul>
    </section>
  `;
}

function busiestItems(history: ServedHistory): Content {
  const { database, travel, name } = history;
  const sql = `select _item, _versions from ${quotedTables(name).lifespan}
    order by _versions desc limit ${LIST_LENGTH}`;
  const record = (item: number): Row => {
    const blame = travel.blame(item);
    return toObject(blame.map(({ column }) => column), blame.map(({ value }) => value));
  };
  const entries = database.optional(
    database.allowance(BUSIEST_SHARE),
    () =>
      database.remember(
        `busiest ${name}`,
        () =>
          database.connection.all<{ _item: number; _versions: number }>(sql)
            .map(({ _item, _versions }): [string, Content, Content] => [
              history.itemHref(_item),
              history.itemLabel(record(_item)),
              count(_versions, "version"),
            ]),
      ),
  );
  return list("Most changed items", `${history.href}/items?_sort_desc=_versions`, entries ?? []);
}

function latestChanges(history: ServedHistory): Content {
  const points = history.log.points
    .filter(changedAnything)
    .slice(-LIST_LENGTH).reverse();
  return list(
    "Latest changes",
    `${history.href}/commits`,
    points.map((point) => [history.commitHref(point), moment(point), tally(point)]),
  );
}
