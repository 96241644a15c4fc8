import { toObject } from "../../base/plain.ts";
import { columnName, quotedTables } from "../../history/names.ts";
import type { Point } from "../../history/travel/points.ts";
import { quoteNames } from "../../sqlite/quote.ts";
import { htmlPage, type Page } from "../layout.ts";
import { tileSource, tileTags } from "../tiles.ts";
import { beforeHistory } from "../views/history/as-of.ts";
import { askedSize, mapMoment, mapView } from "../views/history/map.ts";
import { type Backdrop, backdropOf, type Frame, marksOf } from "../views/history/places.ts";
import { PageError } from "../views/page-error.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";

/** What a page with a map adds. */
export function mapNeeds({ settings }: Visit): Pick<Page, "head" | "policy"> {
  const source = settings.tileUrl && tileSource(settings.tileUrl);
  return source ? { head: tileTags(settings), policy: { "img-src": [source] } } : {};
}

/** Its JSON is what its script asks for: the marks of a moment, or with `_backdrop` all places. */
export function mapPage(visit: Visit, history: ServedHistory): Response {
  if (!history.facts.place) throw new PageError(404, `${history.title} has no coordinates.`);
  if (visit.flag("_backdrop")) return Response.json(backdrop(history));
  const point = history.atOrBefore(mapMoment(visit, history.log));
  if (visit.format === "json") return Response.json(frame(visit, history, point));
  const content = point
    ? mapView(visit, history, history.log, point)
    : beforeHistory(visit, history.log);
  return htmlPage(visit, { ...history.page("map", content), ...mapNeeds(visit) });
}

function frame(visit: Visit, history: ServedHistory, point: Point | undefined): Frame {
  if (!point) return { present: 0, marks: [] };
  const { travel, database } = history;
  const keys = travel.columns(point);
  const items = Array.from(
    database.connection.arrays(travel.asOfSql(point, { withId: true })),
    ([item, ...cells]) => ({ item: item as number, record: toObject(keys, cells) }),
  );
  return { present: point.present, marks: marksOf(history, items, askedSize(visit, history)) };
}

function backdrop(history: ServedHistory): Backdrop {
  const { database, name, facts: { place, measures } } = history;
  const keys = [...Object.values(place!), ...measures];
  const sql = `select ${quoteNames(keys.map(columnName))} from ${quotedTables(name).item}`;
  return database.remember(
    `backdrop ${name}`,
    () =>
      backdropOf(history, database.connection.arrays(sql).map((cells) => toObject(keys, cells))),
  );
}
