import { grouped } from "../../base/wording.ts";
import { cell, dataTable, header } from "../cells.ts";
import { exportLinks, exportRows } from "../export.ts";
import { html } from "../html.ts";
import { htmlPage, pageOf } from "../layout.ts";
import type { Visit } from "../visit.ts";
import { commitLink, historyFrame, moment, tally } from "./frame.ts";
import type { ServedHistory } from "./histories.ts";

const COLUMNS = ["hash", "at", "present", "added", "changed", "removed"] as const;

export function commitsPage(visit: Visit, history: ServedHistory): Response {
  const { points } = history.log;
  if (visit.format !== "html") {
    const rows = points.map((point) => COLUMNS.map((column) => point[column]));
    return exportRows(visit, { name: `${history.name}-commits`, columns: [...COLUMNS], rows });
  }
  const { shown, pager } = pageOf(visit, points.toReversed(), 100);
  const headers = [
    header("Time (UTC)"),
    header("Commit"),
    header("Present", true),
    header("Changes"),
  ];
  const rows = shown.map((point) => [
    cell(null, html`<a href="${history.asOfHref(point)}">${moment(point)}</a>`),
    cell(null, commitLink(history, point)),
    cell(point.present, grouped(point.present)),
    cell(null, tally(point)),
  ]);
  const top = html`
    <div class="heading">
      <p class="muted">Newest first. A time shows the data as it was then.</p>
      <div class="actions">${exportLinks(visit)}</div>
    </div>
  `;
  const content = [top, dataTable("Commits", headers, rows), pager];
  return htmlPage(visit, historyFrame(history, "/commits", content));
}
