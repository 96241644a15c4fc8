// A history's data/ folder, in one pass over its events.
import { toObject } from "../../base/plain.ts";
import { columnsAt } from "../../history/travel/as-of.ts";
import type { HistoryLayout } from "../../history/travel/layout.ts";
import type { Point } from "../../history/travel/points.ts";
import { EVENT_KINDS } from "../views/history/frame.ts";
import { backdropOf } from "../views/history/places.ts";
import { type Log, shortHash } from "../views/history/shown-history.ts";
import { cellsOf, EventShards, type Life, type WriteRows } from "./event-shards.ts";
import { type Files, versionOf } from "./folder.ts";
import {
  CATALOG_ROWS,
  type CatalogRow,
  LOG_ROWS,
  type LogRow,
  type Manifest,
  type Pieces,
  type Shard,
} from "./format.ts";
import { type Happening, happeningsOf } from "./happenings.ts";
import type { PublishedHistory } from "./published-history.ts";

const LARGEST_FILE = 8e6;
/** If the items' last values are larger than this, the list of all items has only some columns. */
const LARGEST_CATALOG = 4e6;
const FEED_LENGTH = 200;

/** What the pass found out. */
export interface Swept {
  /** Its counts leave out the changes that only hidden columns had. */
  log: Log;
  lives: Map<number, Life>;
  /** The newest events, the newest first. */
  latest: (Happening & { point: Point })[];
}

export function writeData(
  files: Files,
  layout: HistoryLayout,
  history: PublishedHistory,
  stored: Log,
): Swept {
  const write: WriteRows = (name, rows) => writeJson(files, name, `[\n${rows.join(",\n")}\n]\n`);
  const shards = new EventShards(write);
  const happenings = happeningsOf(layout, stored.points);
  let latest: Swept["latest"] = [];
  let next = happenings.next().value;
  const points = stored.points.map((storedPoint, place) => {
    const point = { ...storedPoint, added: 0, changed: 0, removed: 0 };
    for (; next && next.commit === point.id; next = happenings.next().value) {
      if (!shards.add(place, next)) continue;
      point[EVENT_KINDS[next.kind]]++;
      if (latest.push({ ...next, point }) > 2 * FEED_LENGTH) latest = latest.slice(-FEED_LENGTH);
    }
    shards.endCommit(place);
    point.present = shards.present.size;
    return point;
  });
  const log = { points, times: stored.times };
  const { lives, present } = shards;
  const { facts } = history;
  const records = lives.values().map(({ values }) => toObject(facts.columns, values));
  const manifest: Manifest = {
    facts,
    layouts: layoutsOf(layout, points),
    log: writeLog(write, log),
    ...shards.end(),
    ...writeCatalog(write, history, lives, log),
    itemsEver: lives.size,
    present: present.size,
    backdrop: facts.place &&
      writeJson(files, "backdrop", JSON.stringify(backdropOf(history, records))),
  };
  files.write("data/manifest.json", JSON.stringify(manifest));
  return { log, lives, latest: latest.slice(-FEED_LENGTH).reverse() };
}

function writeJson(files: Files, name: string, text: string): string {
  const bytes = new TextEncoder().encode(text);
  const pieces = Math.ceil(bytes.length / LARGEST_FILE);
  files.write(
    `data/${name}.json`,
    pieces > 1 ? JSON.stringify({ pieces } satisfies Pieces) : bytes,
  );
  for (let i = 0; pieces > 1 && i < pieces; i++) {
    files.write(
      `data/${name}.${i + 1}.txt`,
      bytes.subarray(i * LARGEST_FILE, (i + 1) * LARGEST_FILE),
    );
  }
  return versionOf(bytes);
}

function writeInRanges<Row>(
  write: WriteRows,
  folder: string,
  rows: Row[],
  startOf: (row: Row, index: number) => number,
): Shard[] {
  return Array.from(
    Map.groupBy(rows, startOf),
    ([start, some]): Shard => [
      start,
      write(`${folder}/${start}`, some.map((row) => JSON.stringify(row))),
    ],
  );
}

function writeLog(write: WriteRows, { points, times }: Log): Shard[] {
  const rows = points.map((
    { hash, present, added, changed, removed },
    i,
  ): LogRow => [shortHash(hash), times[i] / 1000, present, added, changed, removed]);
  return writeInRanges(write, "log", rows, (_, i) => i - i % LOG_ROWS);
}

function writeCatalog(
  write: WriteRows,
  history: PublishedHistory,
  lives: Map<number, Life>,
  { times }: Log,
): Pick<Manifest, "items" | "catalogColumns"> {
  const { columns, telling } = history.facts;
  const isSmall = lives.values().reduce((sum, { size }) => sum + size, 0) <= LARGEST_CATALOG;
  const catalogColumns = [...columns.keys()]
    .filter((i) => isSmall || history.isNaming(columns[i]) || telling.includes(columns[i]));
  const rows = Array.from(
    lives,
    ([item, { values, firstSeen, removedAt, versions }]): CatalogRow => [
      item,
      times[firstSeen] / 1000,
      removedAt === undefined ? null : times[removedAt] / 1000,
      versions,
      ...cellsOf(catalogColumns.map((i) => values[i])),
    ],
  );
  const items = writeInRanges(write, "items", rows, ([item]) => item - item % CATALOG_ROWS);
  return { items, catalogColumns };
}

/** The places of the columns that the file had at a commit. */
export function placesAt(layout: HistoryLayout, point: Point): number[] {
  return columnsAt(layout, point).map(({ name }) =>
    layout.columns.findIndex((column) => column.name === name)
  );
}

function layoutsOf(layout: HistoryLayout, points: Point[]): Manifest["layouts"] {
  const changes = new Set(layout.connection.column<number>(
    "select commit_id from _strata_commits where namespace = ? and layout is not null",
    [layout.namespace.id],
  ));
  const layouts: Manifest["layouts"] = [];
  points.forEach((point, i) => {
    const places = (i === 0 || changes.has(point.id)) && placesAt(layout, point);
    if (places && `${places}` !== layouts.at(-1)?.[1].join()) layouts.push([i, places]);
  });
  return layouts;
}
