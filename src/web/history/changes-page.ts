// Every event of a history, filtered.
import { jsonText } from "../../base/json-text.ts";
import type { ChangeEvent, ChangesOptions, EventKind } from "../../history/travel/changes.ts";
import { EVENT_COLUMNS, eventRow } from "../../history/travel/describe.ts";
import { tooBigError } from "../error-page.ts";
import { exportLinks, exportRows } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { asked, textField } from "../views/fields.ts";
import { changesForm, changesList, PAGE_SIZE } from "../views/history/changes.ts";
import { PageError } from "../views/page-error.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";
import { answerOrError, sampleCondition, sweeping } from "./questions.ts";

export function changesPage(visit: Visit, history: ServedHistory): Response {
  if (visit.format !== "html") return sweeping(history, () => download(visit, history));
  const { content, status } = answerOrError(visit, () => {
    const { events, next } = sweeping(history, () => pageOfEvents(visit, history));
    return changesList(visit, history, events, next, exportLinks(visit));
  });
  const form = changesForm(visit, history, [
    textField(visit, "Where", "where", sampleCondition(history)),
    textField(visit, "Becomes", "becomes", sampleCondition(history)),
  ]);
  return htmlPage(visit, { ...history.page("changes", [form, content]), status });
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
