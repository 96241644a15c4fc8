// Decides where the records are in a document that has several parts.
import { jsonText } from "../../base/json-text.ts";
import type { Value } from "../../base/value.ts";
import { shellWord } from "../../base/wording.ts";
import { leadsTo, TOP } from "../../formats/read/path.ts";
import type { RecordsShape } from "../../formats/read/reader.ts";
import { sameValue } from "../cells.ts";
import type { Decisions } from "../settings/decisions.ts";
import { type Place, placesIn, sizeOf } from "./places.ts";
import { abridged, best, type Doubt, percent, share, sum, type Verdict } from "./survey.ts";

/** One path, over all the documents that were looked at. */
interface Candidate {
  path: string;
  records: RecordsShape;
  /** Newest first, and none empty. */
  places: Place[];
  score: number;
}

/** With less than this in any list, the document is one record with a few lists in it. */
const LEAST_SHARE = 0.4;
const FEWEST_VALUES = 10;
const MOST_OF_A_PART = 0.8;
const CLOSE = 0.25;

const SHAPES: Record<RecordsShape, string> = {
  list: "the list",
  values: "the values",
  keyed: "the object keyed by id",
  features: "the features",
  object: "the one object",
};

/** @param documents newest first */
export function decideLocation(documents: Value[], given: Decisions, isXml: boolean): Verdict {
  const found = documents.map(placesIn);
  const all = candidatesOf(found).filter(({ path, records, places }) =>
    (given.path ?? path) === path && (given.records ?? records) === records &&
    !(isXml && (records === "keyed" || !(places[0].items[0] instanceof Map)))
  );
  const isEnough = (places: Place[]): boolean =>
    sum(places.filter(({ path }) => !places.some((outer) => holds(outer.path, path))), (place) => {
      // A few plain values, such as tags or a point, are one field of an object.
      const isField = place.records === "values" && place.path !== TOP &&
        sizeOf(place.items) < FEWEST_VALUES;
      return !isField && (place.items.length > 1 || place.items[0] instanceof Map)
        ? place.share
        : 0;
    }) >= LEAST_SHARE;
  if (all.length === 0 || given.path === undefined && !found.some(isEnough)) {
    return isXml || given.path !== undefined || given.records ? {} : withoutRecords(found);
  }
  const [largest] = all;
  const chosen = all.find((other) => isFuller(other, largest)) ?? largest;
  const rival = all.find((other) =>
    other !== chosen && other.score >= chosen.score * CLOSE && !holds(chosen.path, other.path) &&
    !isSuccessor(other, chosen, found)
  );
  const { path, records, places } = chosen;
  const named = (path: string): string => isXml ? elementPath(path, found.flat()) : path;
  const where = path === TOP ? "at the top" : `at ${named(path)}`;
  const evidence = chosen === largest
    ? `${percent(places[0].share)} of the file`
    : `${largest.path} is longer, but has only summaries of these`;
  return {
    decisions: {
      path: path === TOP ? undefined : named(path),
      records: records === "list" ? undefined : records,
    },
    findings: [{
      topic: "records",
      choice: `${SHAPES[records]} ${where}`,
      evidence,
      runnerUp: rival && `--path ${shellWord(named(rival.path))}`,
    }],
    doubts: given.path === undefined ? leftOut(siblingsOf(chosen, all, found).map(named)) : [],
  };
}

/** The paths of other lists of the same kind of record, if the chosen one is only a part of them. */
function siblingsOf(chosen: Candidate, all: Candidate[], found: Place[][]): string[] {
  const [{ marks, share: part }] = chosen.places;
  if (chosen.records !== "list" || part > MOST_OF_A_PART) return [];
  return all.filter((other) =>
    other !== chosen && !isSuccessor(other, chosen, found) && !isAmong(other, chosen) &&
    other.places[0].marks.intersection(marks).size * 2 > other.places[0].marks.union(marks).size
  ).map(({ path }) => path);
}

function leftOut(paths: string[]): Doubt[] {
  if (paths.length === 0) return [];
  return [{
    problem: `Records like these are also at ${abridged(paths)}, and are left out.`,
    remedy: `Import each in a namespace of its own: -n other --path ${shellWord(paths[0])}.`,
  }];
}

function holds(outer: string, inner: string): boolean {
  return outer === TOP ? inner !== TOP : leadsTo(outer, inner);
}

/** Best first. A place that the newest versions no longer have is not where the records are now. */
function candidatesOf(found: Place[][]): Candidate[] {
  const places = found.flat().filter(({ items }) => items.length > 0);
  const longLists = places.filter(({ records, items }) => records !== "keyed" && items.length > 1);
  const now = found.find((list) => list.some(({ items }) => items.length > 0)) ?? [];
  const lasts = (path: string): boolean =>
    [now, found[0]].some((list) => list.some((place) => place.path === path));
  return [...Map.groupBy(places, ({ path, records }) => `${records} ${path}`).values()]
    .filter(([{ path }]) => !longLists.some((list) => holds(list.path, path)))
    .map((group) => {
      const [{ path, records }] = group;
      const worth = ({ share, items }: Place): number =>
        share * (items.length > 1 ? 1 : 0.8) *
        (records !== "values" ? 1 : Array.isArray(items[0]) ? 0.8 : 0.3);
      return {
        path,
        records,
        places: group,
        score: sum(group, worth) * (lasts(path) ? 1 : 0.02) * (isFrozen(group) ? 0.1 : 1),
      };
    }).sort((a, b) => b.score - a.score);
}

/** A list that never changes is a legend or a schema, and not what was scraped. */
function isFrozen([newest, ...older]: Place[]): boolean {
  return older.length >= 2 && older.every(({ items }) => sameValue(items, newest.items));
}

function isObject(value: Value): value is Map<string, Value> {
  return value instanceof Map;
}

/** Two places that no version has both of are one list that has moved. */
function isSuccessor(a: Candidate, b: Candidate, found: Place[][]): boolean {
  return !found.some((places) =>
    [a, b].every((candidate) => places.some((place) => candidate.places.includes(place)))
  );
}

/** Whether a list tells much more about some of the very things that a longer list names. */
function isFuller(list: Candidate, longer: Candidate): boolean {
  if (
    list.records !== "list" || holds(list.path, longer.path) ||
    list.places.length < longer.places.length / 2
  ) return false;
  const [few, many] = [itemsOf(list), itemsOf(longer)];
  const fullness = (items: Value[]): number => share(sum(items, sizeOf), items.length);
  return many.length > 0 && fullness(few) >= fullness(many) * 1.5 && isAmong(list, longer);
}

function itemsOf({ places }: Candidate): Map<string, Value>[] {
  return places.flatMap(({ items }) => items).filter(isObject);
}

/** Whether most of a list's records have ids that the other list has too. */
function isAmong(list: Candidate, longer: Candidate): boolean {
  const [few, many] = [itemsOf(list), itemsOf(longer)];
  return [...list.places[0].marks].some((key) => {
    const texts = (items: Value[]): string[] =>
      items.filter(isObject).map((item) => jsonText(item.get(key) ?? null));
    const newest = texts(longer.places[0].items);
    const known = new Set(texts(many));
    return new Set(newest).size >= Math.max(newest.length * 0.9, 2) &&
      texts(few).filter((text) => known.has(text)).length >= few.length * 0.8;
  });
}

/** An element's name is enough, unless another list has it too. */
function elementPath(path: string, places: Place[]): string {
  const names = path.split(".");
  const isShared = places.some((other) =>
    other.path !== path && other.path.split(".").at(-1) === names.at(-1)
  );
  return isShared ? names.join("/") : names.at(-1)!;
}

function withoutRecords(found: Place[][]): Verdict {
  const empty = found[0].filter(({ items }) => items.length === 0);
  if (empty.some(({ path }) => path === TOP)) return {};
  const evidence = "no list holds much of the file";
  return {
    decisions: { records: "object" },
    findings: [{ topic: "records", choice: "one object, the only item", evidence }],
  };
}

/** Where a version that lacks the usual path has records like those of `usual`. */
export function movedTo(document: Value, usual: Value, decisions: Decisions): string | undefined {
  const { path = TOP, records = "list" } = decisions;
  const marks = placesIn(usual).find((place) => place.path === path)?.marks ?? new Set();
  const likeness = (place: Place): number =>
    share(place.marks.intersection(marks).size, Math.min(place.marks.size, marks.size));
  const places = placesIn(document).filter((place) =>
    place.records === records && place.share >= LEAST_SHARE && likeness(place) >= 0.5
  );
  return best(places, likeness)?.path;
}
