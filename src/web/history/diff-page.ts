import { count, grouped } from "../../base/wording.ts";
import type { ChangedItem, Diff, DiffItem } from "../../history/travel/diff.ts";
import { BeforeHistoryError, type Point } from "../../history/travel/points.ts";
import { DIFF_COLUMNS, diffJson, diffRows } from "../../history/travel/describe.ts";
import { dataTable, valueColumn } from "../views/cells.ts";
import { exportLinks, exportRows, jsonResponse } from "../export.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { emptyState, pageOf } from "../views/parts.ts";
import type { Visit } from "../visit.ts";
import { changeTable } from "./changes.ts";
import {
  CHANGE_KINDS,
  changedAnything,
  type ChangeKind,
  commitLink,
  historyFrame,
  moment,
  stepLinks,
  timeField,
} from "./frame.ts";
import type { ServedHistory } from "./histories.ts";

/** Items of each kind on the page of all kinds, and on a page of one. */
const [FIRST_FEW, PAGE_SIZE] = [25, 100];
/** A moment before any history. */
const START = "first~1";

export function diffPage(visit: Visit, history: ServedHistory): Response {
  const wanted = visit.query.get("to") || defaultEnd(visit, history);
  const to = pointOrStart(history, wanted);
  const fromText = visit.query.get("from");
  const from = fromText ? pointOrStart(history, fromText) : to && history.travel.step(to, -1);
  const diff = history.travel.diff(from ?? START, to ?? START);
  if (visit.format === "json") return jsonResponse(diffJson(diff));
  if (visit.format !== "html") {
    return exportRows(visit, {
      name: `${history.name}-diff`,
      columns: DIFF_COLUMNS,
      rows: [...diffRows(diff)],
    });
  }
  const only = CHANGE_KINDS.find((kind) => kind === visit.query.get("only"));
  const sections = (only ? [only] : CHANGE_KINDS)
    .filter((kind) => diff[kind].length > 0)
    .map((kind) => section(visit, history, diff, kind, kind === only));
  const chips = CHANGE_KINDS.map((kind) => {
    const href = visit.link({ only: kind === only ? null : kind });
    const text = `${grouped(diff[kind].length)} ${kind}${kind === only ? " ×" : ""}`;
    return html`<a class="badge ${kind}" href="${href}">${text}</a>`;
  });
  const side = (point: Point | undefined): Content =>
    point ? [moment(point), " (", commitLink(history, point), ")"] : "before the first commit";
  const content = html`
    ${controls(visit, history, from, to)}
    <div class="heading">
      <p class="actions">${chips} <span class="muted">from ${side(from)} to ${side(to)}</span></p>
      <div class="actions">${exportLinks(visit)}</div>
    </div>
    ${sections.length > 0
      ? sections
      : emptyState("No differences", "Choose moments further apart.")}
  `;
  return htmlPage(visit, historyFrame(history, "/diff", content));
}

/** With no parameters at all, the page shows the last commit that changed something. */
function defaultEnd(visit: Visit, history: ServedHistory): string {
  return (!visit.query.get("from") && history.log.points.findLast(changedAnything)?.hash) ||
    "latest";
}

function pointOrStart({ travel }: ServedHistory, when: string): Point | undefined {
  try {
    return travel.at(when);
  } catch (error) {
    if (!(error instanceof BeforeHistoryError)) throw error;
  }
}

function controls(visit: Visit, history: ServedHistory, from?: Point, to?: Point): Html {
  const timeOf = (point?: Point): number =>
    point ? Date.parse(point.at) : history.log.times[0] - 1000;
  return html`
    <div class="heading">
      <form class="fields" action="${visit.path}">
        ${timeField("From", "from", timeOf(from))}
        ${timeField("To", "to", timeOf(to))}
        <button class="primary">Compare</button>
      </form>
      <div class="actions">${to &&
        stepLinks(history, to, (point) => history.commitHref(point))}</div>
    </div>
  `;
}

function section(
  visit: Visit,
  history: ServedHistory,
  diff: Diff,
  kind: ChangeKind,
  alone: boolean,
): Html {
  const all: DiffItem[] = diff[kind];
  const { shown, pager } = alone ? pageOf(visit, all, PAGE_SIZE) : {
    shown: all.slice(0, FIRST_FEW),
    pager: all.length > FIRST_FEW &&
      html`<p><a href="${visit.link({ only: kind })}">See all ${grouped(all.length)}</a></p>`,
  };
  const body = kind === "changed"
    ? (shown as ChangedItem[]).map((item) =>
      html`<article class="card"><h3>${itemLink(history, item)}</h3>${
        changeTable(item.changes)
      }</article>`
    )
    : recordTable(history, `Items ${kind}`, diff.columns[kind === "added" ? "to" : "from"], shown);
  return html`
    <section>
      <h2 class="key ${kind}">${count(all.length, "item")} ${kind}</h2>
      ${body}${pager}
    </section>
  `;
}

function itemLink(history: ServedHistory, { item, record }: DiffItem): Html {
  return html`<a class="row-link" href="${history.itemHref(item)}">${
    history.itemLabel(record)
  }</a>`;
}

function recordTable(
  history: ServedHistory,
  label: string,
  all: string[],
  items: DiffItem[],
): Html {
  const lead = history.labelAmong(all) ?? history.travel.ids.join(", ");
  const columns = all.filter((column) => column !== lead);
  return dataTable(label, items, [
    { title: lead, content: (item) => itemLink(history, item) },
    ...columns.map((column) => valueColumn(column, items, ({ record }) => record[column])),
  ]);
}
