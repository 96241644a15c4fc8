// The pages of a published history: each loads its data, and hands it to the views that `serve` has.
import { grouped } from "../../../base/wording.ts";
import type { Point } from "../../../history/travel/points.ts";
import { fromCell } from "../../publish/format.ts";
import { PublishedHistory } from "../../publish/published-history.ts";
import type { Address } from "../../views/address.ts";
import { askedMoment, beforeHistory, timeControls } from "../../views/history/as-of.ts";
import { commitsView } from "../../views/history/commits.ts";
import { askedSides, diffView } from "../../views/history/diff.ts";
import { tabs } from "../../views/history/frame.ts";
import { itemView, noSuchItem } from "../../views/history/item.ts";
import { mapMoment, mapView } from "../../views/history/map.ts";
import { marksOf } from "../../views/history/places.ts";
import { type Content, html } from "../../views/html.ts";
import { emptyState } from "../../views/parts.ts";
import type { MapData } from "../map/player.ts";
import type { Archive } from "./archive.ts";
import { changesView } from "./changes.ts";
import { pointAt } from "./moments.ts";
import { type Records, recordsTable } from "./records-table.ts";

interface Context {
  address: Address;
  history: PublishedHistory;
  archive: Archive;
}

export interface Rendered {
  body: Content;
  /** Goes before the site's own. */
  title?: string;
  mapData?: MapData;
}

const placeOf = (point: Point | undefined): number => point?.id ?? -1;

export const PAGES: Record<string, (context: Context) => Promise<Rendered>> = {
  items,

  async changes({ address, history, archive }) {
    return { body: history.framed("changes", await changesView(address, history, archive)) };
  },

  async item({ address, history, archive }) {
    const id = address.query.get("id") ?? "";
    const events = /^\d{1,15}$/.test(id) ? await archive.life(Number(id)) : [];
    if (events.length === 0) throw noSuchItem(history);
    const { title, body } = itemView(address, history, Number(id), events);
    return { title, body: [tabs(history, undefined), body] };
  },

  async "as-of"({ address, history, archive }) {
    const log = await archive.log();
    const point = pointAt(log, askedMoment(address));
    if (!point) return { body: history.framed("as-of", beforeHistory(address, log)) };
    const table = recordsTable(address, history, {
      columns: history.arranged(archive.columns(point.id)),
      items: await archive.asOf(point.id),
      empty: emptyState("No items at this moment", "Choose another one above."),
    });
    return { body: history.framed("as-of", [timeControls(address, history, log, point), table]) };
  },

  async diff({ address, history, archive }) {
    const log = await archive.log();
    const { from, to } = askedSides(address, log, (when) => pointAt(log, when));
    const diff = await archive.diff(placeOf(from), placeOf(to));
    return { body: history.framed("diff", diffView(address, history, log, { from, to, diff })) };
  },

  async commits({ address, history, archive }) {
    return { body: history.framed("commits", commitsView(address, history, await archive.log())) };
  },

  async map({ address, history, archive }) {
    const log = await archive.log();
    const point = pointAt(log, mapMoment(address, log));
    const content = point ? mapView(address, history, log, point) : beforeHistory(address, log);
    const mapData: MapData = {
      backdrop: () => archive.backdrop(),
      async frame(when, by) {
        const items = await archive.asOf(placeOf(pointAt(log, when)));
        return { present: items.length, marks: marksOf(history, items, by || undefined) };
      },
    };
    return { body: history.framed("map", content), mapData };
  },
};

/** The current items, or with `_all` every item that there ever was. */
async function items({ address, history, archive }: Context): Promise<Rendered> {
  const { facts, present, itemsEver } = archive.manifest;
  const isAll = address.flag("_all");
  const hrefOf = (all: boolean): string =>
    history.pageHref("items", {
      _all: all ? 1 : null,
      _search: address.query.get("_search") || null,
    });
  const choice = (all: boolean, label: string, amount: number): Content =>
    html`
      <a class="chip ${all === isAll && "on"}" aria-current="${`${all === isAll}`}"
        href="${hrefOf(all)}">${label}: ${grouped(amount)}</a>
    `;
  const records: Records = isAll ? await everyItem(history, archive) : {
    columns: history.arranged(archive.columns(facts.commits - 1)),
    items: await archive.asOf(facts.commits - 1),
    empty: emptyState(
      "The last version has no items",
      html`See <a href="${hrefOf(true)}">every item that there has been</a>.`,
    ),
    actions: html`<a class="button" href="current.csv">All as CSV</a>`,
  };
  // The times of an item's life are shown as the history's own times are.
  const times = isAll
    ? [...facts.times, ...LIFE_TIMES.map((name): [string, number] => [name, 1000])]
    : facts.times;
  const content = [
    html`<nav class="actions" aria-label="Which items">${choice(false, "Current", present)}${
      choice(true, "All time", itemsEver)
    }</nav>`,
    recordsTable(address, new PublishedHistory({ ...facts, times }), records),
  ];
  return { body: history.framed("items", content) };
}

const LIFE_TIMES = ["_first_seen", "_removed_at"];

async function everyItem(history: PublishedHistory, archive: Archive): Promise<Records> {
  const { facts, catalogColumns } = archive.manifest;
  const own = catalogColumns.map((i) => facts.columns[i]);
  const life = [...LIFE_TIMES, "_versions"];
  const names = [...life, ...own];
  const arranged = history.arranged(own);
  const lead = arranged.slice(0, 1 + facts.telling.length);
  const note = own.length < facts.columns.length
    ? "Last values, of the main columns"
    : "Last values";
  return {
    columns: [...new Set([...lead, ...life, ...arranged])],
    items: (await archive.catalog()).map(([item, ...cells]) => (
      { item, record: Object.fromEntries(names.map((name, i) => [name, fromCell(cells[i])])) }
    )),
    empty: emptyState("No items", "The file has never had one."),
    actions: html`<span class="muted">${note}</span>`,
  };
}
