import { grouped } from "../../base/wording.ts";
import type { Point } from "../../history/travel/points.ts";
import { dataTable } from "../views/cells.ts";
import { exportLinks, exportRows } from "../export.ts";
import { html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { pageOf } from "../views/parts.ts";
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
  const table = dataTable<Point>("Commits", shown, [
    {
      title: "Time (UTC)",
      content: (point) => html`<a href="${history.asOfHref(point)}">${moment(point)}</a>`,
    },
    { title: "Changes", content: tally },
    { title: "Commit", content: (point) => commitLink(history, point) },
    { title: "Present", numeric: true, content: ({ present }) => grouped(present) },
  ]);
  const top = html`
    <div class="heading">
      <p class="muted">Newest first. A time shows the data as it was then.</p>
      <div class="actions">${exportLinks(visit)}</div>
    </div>
  `;
  return htmlPage(visit, historyFrame(history, "/commits", [top, table, pager]));
}
