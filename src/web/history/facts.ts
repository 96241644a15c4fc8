// What the pages of a history need to know about it, served or published.
import { toObject } from "../../base/plain.ts";
import type { ChangeEvent } from "../../history/travel/changes.ts";
import { type HistoryLayout, select } from "../../history/travel/layout.ts";
import type { Profile } from "../../history/travel/profile.ts";
import { eventSentence } from "../../history/travel/words/events.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { News } from "../views/history/overview.ts";
import { placeOf } from "../views/history/places.ts";
import type { HistoryFacts, Log, PlaceColumns } from "../views/history/shown-history.ts";

const LATITUDE = /(?<![a-z])lat(itude)?(?![a-z])|latitude/;
const LONGITUDE = /(?<![a-z])(lon|lng|long|longitude)(?![a-z])|longitude/;
const SAMPLE = 50;

export function factsOf(layout: HistoryLayout, profile: Profile, { times }: Log): HistoryFacts {
  const { ids, labels, telling, measures } = profile;
  return {
    title: layout.settings.file || layout.namespace.name,
    hasItems: layout.hasItems,
    columns: layout.columns.map(({ key }) => key),
    ids,
    labels,
    telling,
    measures,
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
  const works = (place: PlaceColumns): boolean => {
    const used = columns.filter(({ key }) => Object.values(place).includes(key));
    const names = used.map(({ name }) => quoteName(name));
    const filled = names.map((name) => `${name} not in ('', 0, '0')`).join(" and ");
    const rows = [
      ...select(layout, `select ${names} from ${table} where ${filled} limit ${SAMPLE}`),
    ];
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
  const [first = []] = columns.length === 0 ? [] : select(
    layout,
    `select ${columns.map(({ name }) => `max(${quoteName(name)} glob '{*"coordinates"*')`)}
     from (select * from ${table} limit ${SAMPLE})`,
  );
  const shapes = columns.filter(({ key }, i) => first[i] || /^(the_)?geom(etry)?$/i.test(key))
    .map(({ key }) => ({ geometry: key })).find(works);
  return (pair || shapes) && { ...pair, ...shapes };
}

export function newsOf(event: ChangeEvent, profile: Profile): News {
  const { commit, item, label } = event;
  const words = eventSentence({ ...event, label: "" }, profile);
  return { commit, event: event.event, item, label, words };
}
