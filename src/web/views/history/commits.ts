import { grouped } from "../../../base/wording.ts";
import type { Point } from "../../../history/travel/points.ts";
import type { Address } from "../address.ts";
import { dataTable } from "../cells.ts";
import { type Content, html } from "../html.ts";
import { pageOf } from "../parts.ts";
import { commitLink, moment, tally } from "./frame.ts";
import type { Log, ShownHistory } from "./shown-history.ts";

export function commitsView(
  address: Address,
  history: ShownHistory,
  { points }: Log,
  actions?: Content,
): Content {
  const { shown, pager } = pageOf(address, points.toReversed(), 100);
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
      <div class="actions">${actions}</div>
    </div>
  `;
  return [top, table, pager];
}
