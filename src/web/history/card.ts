import { type Html, html } from "../views/html.ts";
import { extent } from "../views/history/frame.ts";
import type { ServedHistory } from "./histories.ts";
import { sparkline } from "../views/chart/chart.ts";

const LOG_SHARE = 0.5;

/** Stands for a history in a list. */
export function historyCard(history: ServedHistory): Html {
  const outline = history.database.optional(
    history.database.allowance(LOG_SHARE),
    () => [
      html`<p class="muted">${extent(history)}</p>`,
      sparkline(history.log.times, history.log.points.map(({ present }) => present)),
    ],
  );
  return html`
    <a class="card history-card" href="${history.href}">
      <h3>The history of ${history.title}</h3>
      ${outline}
    </a>
  `;
}
