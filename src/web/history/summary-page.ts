// The first page of a history.
import { quotedTables } from "../../history/names.ts";
import { jsonResponse } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { presenceChart } from "../views/history/log-charts.ts";
import {
  LIST_LENGTH,
  type Overview,
  overviewView,
  SEARCH_PROMPT,
} from "../views/history/overview.ts";
import { searchForm } from "../views/parts.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";

/** Of the time limit, for each list that the page can do without. */
const LIST_SHARE = 0.3;

export function summaryPage(visit: Visit, history: ServedHistory): Response {
  const { travel, database, name, log } = history;
  if (visit.query.has("_chart")) return Response.json(presenceChart(history, log));
  if (visit.format === "json") {
    const { namespace, file, ids } = travel;
    const ends = { first: log.points[0], latest: log.points.at(-1) };
    return jsonResponse({ ok: true, namespace, file, ids, commits: log.points.length, ...ends });
  }
  // The page cannot do without its facts, so they come before what it can.
  const { hasItems } = history.facts;
  const optional = <T>(key: string, read: () => T[]): T[] =>
    hasItems &&
      database.optional(database.allowance(LIST_SHARE), () =>
        database.remember(`${key} ${name}`, read)) || [];
  const content = overviewView(history, {
    log,
    totals: [],
    news: optional(
      "news",
      () => [...travel.changes({ last: LIST_LENGTH, newestFirst: true })],
    ),
    busiest: optional("busiest", () => busiestItems(history)),
    busiestHref: history.pageHref("items", { _sort_desc: "_versions" }),
    search: searchForm(history.pageHref("items"), "_search", SEARCH_PROMPT),
  });
  return htmlPage(visit, history.page("overview", content));
}

function busiestItems(history: ServedHistory): Overview["busiest"] {
  const sql = `select _item as item, _versions as versions from ${
    quotedTables(history.name).lifespan
  }
    order by _versions desc limit ${LIST_LENGTH}`;
  return history.database.connection.all<{ item: number; versions: number }>(sql)
    .map((row) => ({ ...row, label: history.itemLabel(history.lastValues(row.item), row.item) }));
}
