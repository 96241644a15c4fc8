// Every event of a history, filtered.
import type { Address } from "../address.ts";
import { asked, choiceField, namedChoices, spanFields } from "../fields.ts";
import { type Content, type Html, html } from "../html.ts";
import { emptyState, pager } from "../parts.ts";
import { EVENT_KINDS } from "./frame.ts";
import { type News, newsItem } from "./news.ts";
import type { ShownHistory } from "./shown-history.ts";

export const PAGE_SIZE = 50;

/** @param conditions the fields that say which items */
export function changesForm(address: Address, history: ShownHistory, conditions: Content): Html {
  const choice = (label: string, name: string, names: readonly string[]): Html =>
    choiceField(label, name, asked(address, name)[0], [["", "Any"], ...namedChoices(names)]);
  const fields = [
    choice("Event", "event", Object.keys(EVENT_KINDS)),
    choice("Column", "column", history.facts.columns),
    conditions,
    spanFields(address, "After"),
  ];
  return html`<form class="fields question" action="${address.path}">${fields}
    <button class="primary">Filter</button></form>`;
}

/** @param events the newest first */
export function changesList(
  address: Address,
  history: ShownHistory,
  events: News[],
  next: string | undefined,
  actions?: Content,
): Content {
  if (events.length === 0) return emptyState("No changes", "Choose another span or filter.");
  return html`
    <div class="heading">
      <p class="muted">Newest first. Times are in UTC.</p>
      <div class="actions">${actions}</div>
    </div>
    <section class="card list" aria-label="Changes">
      <ul>${events.map((event) => newsItem(history, event))}</ul>
    </section>
    ${pager(address, next)}
  `;
}
