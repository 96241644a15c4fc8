// A history's records as table pages: every item there ever was, and the file as of some moment.
import { columnName, quotedTables } from "../../history/names.ts";
import { BeforeHistoryError, type Point } from "../../history/travel/points.ts";
import { quoteNames } from "../../sqlite/quote.ts";
import { findName } from "../../tables/introspect.ts";
import { chart } from "../views/chart/chart.ts";
import { parseInstant } from "../views/chart/time.ts";
import { hiddenInputs, type Html, html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { emptyState } from "../views/parts.ts";
import { PageError } from "../views/page-error.ts";
import { browse } from "../table/browse.ts";
import { type Source, tableSource } from "../table/source.ts";
import type { Visit } from "../visit.ts";
import { commitLink, historyFrame, moment, stepLinks, timeField } from "./frame.ts";
import { type ServedHistory, shortHash } from "./histories.ts";
import { presenceChart } from "./log-charts.ts";

const LIFESPAN_COLUMNS = ["_first_seen", "_removed_at", "_versions"];

/** Rows that have an item's `id`, led by the column that names them, which links to the item's page. */
function itemSource(
  history: ServedHistory,
  from: string,
  columns: string[],
  label: string | undefined,
  id = "_id",
): Source {
  const { database, name, tracksItems } = history;
  return {
    database,
    name,
    from: `(${from})`,
    columns: label === undefined ? columns : [...new Set([label, ...columns])],
    affinities: new Map(),
    keys: [id],
    order: [id],
    rowHref: tracksItems ? ([item]) => history.itemHref(item) : undefined,
    linked: label ?? history.travel.ids[0],
    foreignKeys: new Map(),
  };
}

export function itemsPage(visit: Visit, history: ServedHistory): Response {
  const { database, name, travel } = history;
  if (!history.tracksItems) throw new PageError(404, "A history without --id has no items.");
  const { item, lifespan } = quotedTables(name);
  const sql = `select i.*, ${
    LIFESPAN_COLUMNS.map((column) => `l.${column} as ${column}`).join(", ")
  }
    from ${item} i cross join ${lifespan} l on l._item = i._id`;
  const current = travel.columns("latest").map(columnName);
  const searched = [...new Set([...current, ...travel.columns().map(columnName)])];
  const lead = history.labelAmong(current) ??
    searched.find((column) => travel.ids.includes(column));
  const columns = [...new Set([...LIFESPAN_COLUMNS, ...searched])];
  const { fullText, affinities } = tableSource(database, name);
  const source: Source = {
    ...itemSource(history, sql, columns, lead),
    affinities,
    searched,
    fullText: fullText && { ...fullText, contentRowid: "_id" },
  };
  return browse(visit, source, (rows) => historyFrame(history, "/items", rows));
}

export function asOfPage(visit: Visit, history: ServedHistory): Response {
  const { travel } = history;
  const when = visit.query.get("_at") || "latest";
  let point: Point;
  try {
    point = travel.at(when);
  } catch (error) {
    if (!(error instanceof BeforeHistoryError) || visit.format !== "html") throw error;
    return beforeHistoryPage(visit, history);
  }
  // The later parts of a download must come from this commit, even if newer ones arrive.
  if (visit.format !== "html") visit.query.set("_at", point.hash);
  return browse(visit, asOfSource(history, point), (rows) => {
    const time = (when.includes("T") && parseInstant(when)) || Date.parse(point.at);
    const overview = chart({ ...presenceChart(history), marker: Date.parse(point.at) });
    const content = [
      timeControl(visit, history, point, time),
      html`<div class="slim">${overview}</div>`,
      rows,
    ];
    return historyFrame(history, "/as-of", content);
  });
}

function asOfSource(history: ServedHistory, point: Point): Source {
  const keys = history.travel.columns(point);
  // The file may have an `_id` of its own.
  let id = "_id";
  while (findName(id, keys)) id += "_";
  const records = history.travel.asOfSql(point, { withId: true });
  const sql = `with _records (${quoteNames([id, ...keys])}) as (${records}) select * from _records`;
  return itemSource(history, sql, keys.length > 0 ? keys : [id], history.labelAmong(keys), id);
}

function timeControl(visit: Visit, history: ServedHistory, point: Point, time: number): Html {
  const steps = stepLinks(history, point, ({ hash }) => visit.link({ _at: shortHash(hash) }));
  return html`
    <div class="heading">
      <form class="fields" action="${visit.path}">
        ${hiddenInputs(visit.query, (name) => name !== "_at" && name !== "_next")}
        ${timeField("As of", "_at", time)}
        <button class="primary">Show</button>
      </form>
      <div class="actions">
        <span class="muted">Commit ${commitLink(history, point)} of ${moment(point)}</span>
        ${steps}
      </div>
    </div>
  `;
}

function beforeHistoryPage(visit: Visit, history: ServedHistory): Response {
  const first = history.travel.at("first");
  const advice = html`It starts on <a href="${visit.link({ _at: "first" })}">${moment(first)}</a>.`;
  const content = emptyState("That is before this history begins", advice);
  return htmlPage(visit, historyFrame(history, "/as-of", content));
}
