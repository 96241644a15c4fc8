// A history's records as table pages: every item there ever was, and the file as of some moment.
import { columnName, quotedTables } from "../../history/names.ts";
import type { Point } from "../../history/travel/points.ts";
import { quoteNames } from "../../sqlite/quote.ts";
import { findName } from "../../tables/introspect.ts";
import { htmlPage } from "../layout.ts";
import { askedMoment, beforeHistory, timeControls } from "../views/history/as-of.ts";
import { PageError } from "../views/page-error.ts";
import { browse } from "./browse.ts";
import { labelColumn, type Source, tableSource } from "./source.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "../history/histories.ts";

const LIFESPAN_COLUMNS = ["_first_seen", "_removed_at", "_versions"];

/** Rows that have an item's `id`, led by the column that names them. */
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
  const lead = labelColumn({ columns: current, keys: [...travel.ids] }) ??
    searched.find((column) => travel.ids.includes(column));
  const columns = [...new Set([...LIFESPAN_COLUMNS, ...searched])];
  const { fullText, affinities } = tableSource(database, name);
  const source: Source = {
    ...itemSource(history, sql, columns, lead),
    affinities,
    searched,
    fullText: fullText && { ...fullText, contentRowid: "_id" },
  };
  return browse(visit, forReaders(visit, history, source), (rows) => history.page("items", rows));
}

export function asOfPage(visit: Visit, history: ServedHistory): Response {
  const when = askedMoment(visit);
  const point = visit.format === "html" ? history.atOrBefore(when) : history.travel.at(when);
  if (!point) return htmlPage(visit, history.page("as-of", beforeHistory(visit, history.log)));
  // The later parts of a download must come from this commit, even if newer ones arrive.
  if (visit.format !== "html") visit.query.set("_at", point.hash);
  return browse(
    visit,
    forReaders(visit, history, asOfSource(history, point)),
    (rows) => history.page("as-of", [timeControls(visit, history, history.log, point), rows]),
  );
}

/** A page leads with the label and the telling columns. Downloads keep their order. */
function forReaders(visit: Visit, history: ServedHistory, source: Source): Source {
  if (visit.format !== "html") return source;
  const columns = history.arranged(source.columns);
  const shown: Source["shown"] = (column, value) => history.shown(column, value);
  return { ...source, columns, linked: columns[0], shown };
}

function asOfSource(history: ServedHistory, point: Point): Source {
  const keys = history.travel.columns(point);
  // The file may have an `_id` of its own.
  let id = "_id";
  while (findName(id, keys)) id += "_";
  const records = history.travel.asOfSql(point, { withId: true });
  const sql = `with _records (${quoteNames([id, ...keys])}) as (${records}) select * from _records`;
  const label = labelColumn({ columns: keys, keys: [...history.travel.ids] });
  return itemSource(history, sql, keys.length > 0 ? keys : [id], label, id);
}
