// Every event of a history, filtered.
import { jsonText } from "../../base/json-text.ts";
import type { ChangeEvent, ChangesOptions, EventKind } from "../../history/travel/changes.ts";
import { EVENT_COLUMNS, eventRow } from "../../history/travel/describe.ts";
import { EVENT_KINDS } from "../../history/travel/sweep.ts";
import { tooBigError } from "../error-page.ts";
import { exportLinks, exportRows } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { newsItem } from "../views/history/overview.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { PageError } from "../views/page-error.ts";
import { emptyState, pager } from "../views/parts.ts";
import type { Visit } from "../visit.ts";
import { newsOf } from "./facts.ts";
import type { ServedHistory } from "./histories.ts";
import {
  answerOrError,
  asked,
  choiceField,
  namedChoices,
  sampleCondition,
  spanFields,
  sweeping,
  textField,
} from "./questions.ts";

const PAGE_SIZE = 50;

export function changesPage(visit: Visit, history: ServedHistory): Response {
  if (visit.format !== "html") return sweeping(history, () => download(visit, history));
  const { content, status } = answerOrError(visit, () => list(visit, history));
  return htmlPage(visit, { ...history.page("changes", [form(visit, history), content]), status });
}

/** The parameters are the command's options. */
function optionsOf(visit: Visit): ChangesOptions {
  const [from, to, where, becomes] = ["from", "to", "where", "becomes"]
    .map((name) => asked(visit, name).at(-1));
  const events = asked(visit, "event") as EventKind[];
  return { from, to, where, becomes, events, columns: asked(visit, "column") };
}

/** All of them, oldest first, as the command prints them. */
function download(visit: Visit, { travel, name }: ServedHistory): Response {
  const last = visit.amount("last", 0, Number.MAX_SAFE_INTEGER) || undefined;
  let size = 0;
  const rows = Array.from(travel.changes({ ...optionsOf(visit), last }), (event) => {
    const row = eventRow(event);
    size += jsonText(row).length;
    if (size > visit.settings.sizeLimit) throw tooBigError(visit.settings);
    return row;
  });
  return exportRows(visit, { name: `${name}-changes`, columns: EVENT_COLUMNS, rows });
}

function form(visit: Visit, history: ServedHistory): Html {
  const condition = sampleCondition(history);
  const choice = (label: string, name: string, names: readonly string[]): Html =>
    choiceField(label, name, asked(visit, name)[0], [["", "Any"], ...namedChoices(names)]);
  const fields = [
    choice("Event", "event", EVENT_KINDS),
    choice("Column", "column", history.travel.columns()),
    textField(visit, "Where", "where", condition),
    textField(visit, "Becomes", "becomes", condition),
    spanFields(visit, "After"),
  ];
  return html`<form class="fields question" action="${visit.path}">${fields}
    <button class="primary">Filter</button></form>`;
}

function list(visit: Visit, history: ServedHistory): Content {
  const { events, next } = sweeping(history, () => pageOfEvents(visit, history));
  if (events.length === 0) return emptyState("No changes", "Choose another span or filter.");
  const items = events.map((event) => newsItem(history, newsOf(event, history.travel.profile)));
  return html`
    <div class="heading">
      <p class="muted">Newest first. Times are in UTC.</p>
      <div class="actions">${exportLinks(visit)}</div>
    </div>
    <section class="card list" aria-label="Changes">
      <ul>${items}</ul>
    </section>
    ${pager(visit, next)}
  `;
}

/** `_next` is a commit's id, and the number of its events that earlier pages have shown. */
function pageOfEvents(
  visit: Visit,
  history: ServedHistory,
): { events: ChangeEvent[]; next?: string } {
  const token = visit.query.get("_next");
  const [id, shown = 0] = /^(\d+)-(\d{1,9})$/.exec(token ?? "")?.slice(1).map(Number) ?? [];
  const start = token ? history.log.points.find((point) => point.id === id) : undefined;
  if (token && !start) throw new PageError(400, "_next is not a page of this list.");
  const options = optionsOf(visit);
  const all = history.travel.changes({ ...options, to: start ?? options.to, newestFirst: true });
  const events = Iterator.from(all).drop(shown).take(PAGE_SIZE + 1).toArray();
  if (events.length <= PAGE_SIZE) return { events };
  const { commit } = events.pop()!;
  const passed = events.filter((event) => event.commit.id === commit.id).length;
  return { events, next: `${commit.id}-${passed + (commit.id === id ? shown : 0)}` };
}
