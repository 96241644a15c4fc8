import { jsonResponse } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { itemView, noSuchItem } from "../views/history/item.ts";
import { html } from "../views/html.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";
import { mapNeeds } from "./map-page.ts";

export function itemPage(visit: Visit, history: ServedHistory, id: string): Response {
  const { travel, database, title, href } = history;
  const item = Number(id);
  const events = /^\d{1,15}$/.test(id) && history.tracksItems ? travel.life(item) : [];
  if (events.length === 0) throw noSuchItem(history);
  if (visit.format === "json") {
    return jsonResponse({ ok: true, record: history.lastValues(item), events });
  }
  const json = html`<a class="button" href="${visit.link({}, "json")}">JSON</a>`;
  return htmlPage(visit, {
    ...itemView(visit, history, item, events, json),
    ...mapNeeds(visit),
    trail: [database.link, { label: title, href }],
  });
}
