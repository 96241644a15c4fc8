import { count } from "../../base/wording.ts";
import { type Html, html } from "../html.ts";
import { extent } from "./frame.ts";
import type { ServedHistory } from "./histories.ts";
import { presenceSparkline } from "./log-charts.ts";

const LOG_MS = 500;

/** Stands for a history in a list. */
export function historyCard(history: ServedHistory): Html {
  const log = history.database.optional(LOG_MS, () => history.log);
  const now = log && count(log.points.at(-1)!.present, history.tracksItems ? "item" : "record");
  return html`
    <a class="card history-card" href="${history.href}">
      <p class="eyebrow">History</p>
      <h3>${history.title}</h3>
      ${log &&
        html`<p class="muted">${extent(history)} · ${now} now</p>${presenceSparkline(history)}`}
    </a>
  `;
}
