// What the pages of a history need to know about it, served or published.
import { toObject } from "../../base/plain.ts";
import { type HistoryLayout, select } from "../../history/travel/layout.ts";
import { selectPoints } from "../../history/travel/points.ts";
import type { Profile } from "../../history/travel/profile.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { placeOf } from "../views/history/places.ts";
import type { HistoryFacts, Log, PlaceColumns } from "../views/history/shown-history.ts";

const LATITUDE = /(?<![a-z])lat(itude)?(?![a-z])|latitude/;
const LONGITUDE = /(?<![a-z])(lon|lng|long|longitude)(?![a-z])|longitude/;
/** Names of amounts whose sum means something. */
const ADDS_UP =
  /customers|acres|hectares|cases|deaths|population|people|amount|quantity|qty|votes|affected|capacity|total|(^|[^a-z])count$/i;
const IS_RATIO = /percent|pct|rate|ratio|share|average|avg|mean|median|per(?![a-z])/i;
/** The oldest items and the newest, this many of each. */
const SAMPLE = 500;

export function logOf(layout: HistoryLayout): Log {
  const times = layout.connection.column<number>(
    "select seconds * 1000 from _strata_commits where namespace = ? order by commit_id",
    [layout.namespace.id],
  );
  // History format 1 has them in any order.
  for (let i = times.length - 2; i >= 0; i--) times[i] = Math.min(times[i], times[i + 1]);
  return { points: selectPoints(layout, "1", ""), times };
}

export function addsUp(column: string): boolean {
  return ADDS_UP.test(column) && !IS_RATIO.test(column);
}

export function factsOf(layout: HistoryLayout, profile: Profile, { times }: Log): HistoryFacts {
  const { ids, labels, telling, measures, noise } = profile;
  return {
    title: layout.settings.file || layout.namespace.name,
    hasItems: layout.hasItems,
    columns: layout.columns.map(({ key }) => key),
    ids,
    labels,
    telling,
    noise,
    measures: [...new Set([...measures.filter(addsUp), ...measures])],
    size: measures.find(addsUp) ?? measures.find((name) => telling.includes(name)),
    times: Array.from(profile.times, ([name, unit]) => [name, unit === "seconds" ? 1000 : 1]),
    place: placeColumns(layout),
    commits: times.length,
    span: [times[0], times.at(-1)!],
  };
}

/** Coordinates are known by their names and GeoJSON by its look; a sample must bear both out. */
function placeColumns(layout: HistoryLayout): PlaceColumns | undefined {
  const { columns, namespace } = layout;
  const table = quoteName(namespace.name);
  const sample = `from ${table} where (_rowid_ < (select min(_rowid_) from ${table}) + ${SAMPLE}
    or _rowid_ > (select max(_rowid_) from ${table}) - ${SAMPLE})`;
  const works = (place: PlaceColumns): boolean => {
    const used = columns.filter(({ key }) => Object.values(place).includes(key));
    const names = used.map(({ name }) => quoteName(name));
    const filled = names.map((name) => `${name} not in ('', 0, '0')`).join(" and ");
    const rows = [...select(layout, `select ${names} ${sample} and ${filled} limit 20`)];
    const keys = used.map(({ key }) => key);
    return rows.filter((row) => placeOf(place, toObject(keys, row))).length > rows.length / 2;
  };
  const wordsOf = (key: string): string => key.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase();
  const named = (pattern: RegExp): string[] =>
    columns.map(({ key }) => key).filter((key) => pattern.test(wordsOf(key)));
  const pair = named(LATITUDE).flatMap((latitude) =>
    named(LONGITUDE)
      .filter((key) =>
        key !== latitude &&
        wordsOf(key).replace(LONGITUDE, "") === wordsOf(latitude).replace(LATITUDE, "")
      )
      .map((longitude) => ({ latitude, longitude }))
  ).find(works);
  const hasObjects = columns.map(({ name }) => `max(${quoteName(name)} glob '{*')`);
  const [found] = select(layout, `select ${[...hasObjects, "count(*)"]} ${sample}`);
  const shapes = columns.filter((_, i) => found[i]).map(({ key }) => ({ geometry: key })).find(
    works,
  );
  return (pair || shapes) && { ...pair, ...shapes };
}
