// Everything that a site has for one history.
import { Buffer } from "node:buffer";
import { toObject } from "../../base/plain.ts";
import type { SqlValue } from "../../base/value.ts";
import { CsvWriter } from "../../formats/write/csv.ts";
import { atomLines } from "../../history/travel/atom.ts";
import type { ChangeEvent } from "../../history/travel/changes.ts";
import { changesBetween } from "../../history/travel/diff.ts";
import { findColumn, idReader, itemIdOf } from "../../history/travel/fields.ts";
import type { HistoryLayout } from "../../history/travel/layout.ts";
import { resolvePoint } from "../../history/travel/points.ts";
import { loadProfile, type Profile } from "../../history/travel/profile.ts";
import { factsOf, logOf } from "../history/facts.ts";
import { isoText } from "../views/chart/time.ts";
import { CHANGE_KINDS } from "../views/history/frame.ts";
import { LIST_LENGTH, overviewCharts } from "../views/history/overview.ts";
import type { HistoryFacts } from "../views/history/shown-history.ts";
import { placesAt, type Swept, writeData } from "./data-files.ts";
import type { Files } from "./folder.ts";
import { frontPage } from "./front-page.ts";
import { type Site, writeShells } from "./pages.ts";
import { PublishedHistory } from "./published-history.ts";
import { type Measure, totalsOf, usualMeasures } from "./totals.ts";

/** What was asked for one history. */
export interface HistoryPlan {
  /** Without the excluded columns. */
  layout: HistoryLayout;
  hidesColumns: boolean;
  title: string;
  label: string | undefined;
  /** Undefined to have one chosen. */
  measures: Measure[] | undefined;
}

export function writeHistory(files: Files, site: Site, plan: HistoryPlan): HistoryFacts {
  const { layout, title } = plan;
  const profile = loadProfile(layout, plan.label);
  const stored = logOf(layout);
  const facts = factsOf(layout, profile, stored);
  // The map is sized by what the front page charts.
  const charted = plan.measures?.flatMap(({ column }) => findColumn(layout, column)?.key ?? []) ??
    [];
  const history = new PublishedHistory({
    ...facts,
    measures: [...new Set([...charted, ...facts.measures])],
    size: charted[0] ?? facts.size,
    title,
    hasItems: true,
  });
  const totals = totalsOf(layout, plan.measures ?? usualMeasures(profile), site.options.note);
  const { log, lives, latest } = writeData(files, layout, history, stored);
  for (const { detail, times, series, links } of overviewCharts(history, log, totals)) {
    files.write(detail!, JSON.stringify({ times, series, links }));
  }

  const { columns } = history.facts;
  const places = placesAt(layout, log.points.at(-1)!);
  const current = lives.values().filter(({ removedAt }) => removedAt === undefined)
    .map(({ values }) => places.map((i) => values[i]));
  files.write("current.csv", csvBytes(places.map((i) => columns[i]), current));
  files.write(
    "series.csv",
    csvBytes(
      ["period", "count", ...totals.map(({ name }) => name), ...CHANGE_KINDS, "commit"],
      log.points.map((point, i) => [
        `${isoText(log.times[i])}Z`,
        point.present,
        ...totals.map(({ exact }) => exact[i]),
        ...CHANGE_KINDS.map((kind) => point[kind]),
        point.hash,
      ]),
    ),
  );

  const events = latest.map((happening) => eventOf(plan, history, happening));
  files.write("feed.xml", feed(site, plan, history, profile, events));
  writeShells(files, site, history);
  const busiest = [...lives].sort(([, a], [, b]) => b.versions - a.versions).slice(0, LIST_LENGTH)
    .map(([item, { values, versions }]) => (
      { item, versions, label: history.itemLabel(toObject(columns, values), item) }
    ));
  const news = events.slice(0, LIST_LENGTH);
  files.write("index.html", frontPage(site, history, { log, totals, news, busiest }, lives.size));
  return history.facts;
}

function csvBytes(columns: string[], rows: Iterable<SqlValue[]>): Uint8Array {
  const chunks: Uint8Array[] = [];
  const writer = new CsvWriter((bytes) => chunks.push(bytes.slice()), columns, {
    spreadsheet: true,
  });
  for (const row of rows) writer.write(row);
  writer.end();
  return Buffer.concat(chunks);
}

function eventOf(
  { layout, hidesColumns }: HistoryPlan,
  history: PublishedHistory,
  { point, item, kind, before, after }: Swept["latest"][number],
): ChangeEvent {
  const nulls = layout.columns.map(() => null);
  const record = toObject(history.facts.columns, (after ?? before)!);
  return {
    commit: point,
    event: kind,
    item,
    // The usual id is a hash of values, which guesses could be checked against.
    itemId: hidesColumns || !layout.hasItems ? `${item}` : itemIdOf(layout, item),
    id: history.facts.ids.length > 0 ? idReader(layout)(item, (after ?? before)!) : {},
    label: history.itemLabel(record, item),
    record,
    changes: changesBetween(layout.columns, before ?? nulls, after ?? nulls),
  };
}

function feed(
  { url = "" }: Site,
  { layout, title }: HistoryPlan,
  history: PublishedHistory,
  profile: Profile,
  events: ChangeEvent[],
): string {
  const lines = atomLines(
    {
      file: layout.settings.file,
      namespace: layout.namespace.name,
      profile,
      at: (when) => resolvePoint(layout, when),
    },
    events,
    { title, link: url || "index.html", linkOf: ({ item }) => url + history.itemHref(item) },
  );
  return [...lines, ""].join("\n");
}
