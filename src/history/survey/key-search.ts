// Ranks the possible keys. What a key carries from version to version counts most; how its values
// are written, and what it is called, decide between keys that the history does not tell apart.
import { type Key, keyed, matches, type Trial, tryKey } from "./key-trial.ts";
import { best, share, sum } from "./survey.ts";
import { type Field, successive, type Table, thinned, type Version } from "./table.ts";
import { type Kind, wordsOf } from "./value-kinds.ts";

export interface RankedKey extends Trial {
  score: number;
}

const ROWS_TO_TRY = 24_000;
const [MOST_SINGLES, MOST_PARTS, BEAM, LONGEST_KEY] = [40, 10, 3, 5];
/** More duplicates, or more records without it, and it is no key. */
const [MOST_DUPLICATES, MOST_LACKING] = [0.05, 0.3];
/** Until about this many changed records are carried, the history says little. */
const WEAK_EVIDENCE = 3;
const COST_OF_A_PART = 0.08;
const EVENT_BONUS = 0.45;

const BY_KIND: Record<Kind, number> = {
  code: 0.12,
  link: 0.08,
  name: 0,
  integer: -0.15,
  time: -0.15,
  prose: -0.2,
  nested: -0.3,
  decimal: -0.4,
};
const ID_WORD = /^(id|uuid|guid|uid|key|identifier|slug|sku|isbn|doi|fips|symbol|ticker)$/;
const CODE_WORD = /^(code|number|no|nr|ref|reference|link|url|uri|iso|zip|\w{3,}id)$/;
const ROW_NAME = /^(objectid\d*|esrioid|fid|oid|rowid|row|rownum(ber)?|index|idx|column1)$/;

/** Whether a field is called what databases and exports call the numbers of their rows. */
export function isRowNumber({ name }: Field): boolean {
  return ROW_NAME.test(wordsOf(name).join(""));
}

export function isCalledId({ name }: Field): boolean {
  const words = wordsOf(name);
  return ID_WORD.test(words.at(-1) ?? "") || words[0] === "id";
}

function isCalledCode({ name }: Field): boolean {
  return CODE_WORD.test(wordsOf(name).at(-1) ?? "");
}

function isCoordinate({ name, kind }: Field): boolean {
  const last = wordsOf(name).at(-1) ?? "";
  return kind === "decimal" && /^(lat|latitude|lon|lng|long|longitude|x|y)$/.test(last);
}

/** A number that nothing marks as a label. */
export function isMeasurement(field: Field): boolean {
  return (field.kind === "decimal" || field.kind === "integer") && !isCoordinate(field) &&
    !isCalledId(field) && !isCalledCode(field);
}

function promiseOf(field: Field): number {
  if (isRowNumber(field)) return -0.2;
  const early = 0.04 / (1 + field.at);
  if (isCalledId(field)) return early + (wordsOf(field.name).length === 1 ? 0.3 : 0.25);
  if (field.isPosition) return -0.35;
  if (isCoordinate(field)) return -0.2;
  if (isCalledCode(field) && field.kind !== "decimal") return early + 0.15;
  return early + BY_KIND[field.kind];
}

/** The keys that are unique enough, best first. */
export function rankKeys(table: Table, excluded: readonly Field[]): RankedKey[] {
  const versions = thinned(table.versions.filter(({ rows }) => rows.length > 0), ROWS_TO_TRY);
  const trials = new Map<string, Trial>();
  const attempt = (fields: Key): Trial => {
    const key = fields.toSorted((a, b) => a.at - b.at);
    const name = key.map(({ at }) => at).join();
    if (!trials.has(name)) trials.set(name, tryKey(table, versions, key));
    return trials.get(name)!;
  };
  const usable = table.fields.filter((field) =>
    field.filled > 0.5 && field.weight > 0 && !excluded.includes(field)
  );
  const singles = leading(usable, MOST_SINGLES, (field) => field.weight + promiseOf(field))
    .map((field) => attempt([field]));
  const events = eventKeys(table, versions, usable).map(attempt);
  const ranked = (): RankedKey[] => rank([...trials.values()], events, versions.length);

  const [leader] = ranked();
  if (leader?.duplicates === 0 && leader.score > 1) return ranked();
  const steadiness = steadinessOf(versions);
  const parts = leading(usable, MOST_PARTS, (field) => {
    return steadiness(field) + promiseOf(field) + field.weight / 4;
  });
  let level = singles.filter(({ key }) => parts.includes(key[0]) || key === leader?.key);
  for (let length = 2; length <= LONGEST_KEY; length++) {
    const tooShort = leading(
      level.filter(({ duplicates }) => duplicates > 0),
      length === 2 ? 2 * BEAM : BEAM,
      ({ key, duplicates, records }) =>
        sum(key, (field) => steadiness(field) + promiseOf(field)) / key.length -
        duplicates / records / 2,
    );
    level = tooShort.flatMap((short) =>
      parts.filter((part) => !short.key.includes(part))
        .map((part) => attempt([...short.key, part]))
        .filter(({ duplicates }) => duplicates < short.duplicates)
    );
    level = [...new Set(level)];
  }
  return ranked();
}

function rank(trials: Trial[], events: Trial[], versions: number): RankedKey[] {
  const fit = trials.filter(({ duplicates, lacking, records }) =>
    duplicates <= records * MOST_DUPLICATES && lacking <= records * MOST_LACKING
  );
  const most = Math.max(...fit.map(({ carried }) => carried));
  return fit.map((trial) => {
    const { key, carried, duplicates, lacking, records, clashing } = trial;
    const promises = key.map(promiseOf);
    const promise = (Math.max(...promises) + Math.min(...promises)) / 2;
    const score = (carried + WEAK_EVIDENCE) / (most + WEAK_EVIDENCE) + promise -
      COST_OF_A_PART * (key.length - 1) + (events.includes(trial) ? EVENT_BONUS : 0) -
      (8 * duplicates + 2 * lacking) / records - 0.3 * clashing / versions;
    return { ...trial, score };
  }).sort((a, b) => b.score - a.score);
}

function leading<T>(items: readonly T[], most: number, score: (item: T) => number): T[] {
  return items.map((item) => ({ item, points: score(item) })).sort((a, b) => b.points - a.points)
    .slice(0, most).map(({ item }) => item);
}

/** Without a key: the share of a field's values that are still there in the next version. */
function steadinessOf(versions: Version[]): (field: Field) => number {
  const known = new Map<Field, number>();
  return (field) => {
    if (known.has(field)) return known.get(field)!;
    let [kept, all] = [0, 0];
    const sets = versions.map(({ rows }) => new Set(rows.map((row) => row[field.at])));
    for (const [before, after] of successive(sets)) {
      kept += before.intersection(after).size;
      all += Math.min(before.size, after.size);
    }
    known.set(field, share(kept, all));
    return known.get(field)!;
  };
}

/**
 * Where records with a place and a time come and go, they are events. Either may be unique in each
 * version, but over the years a place has many events, and a moment has several.
 */
function eventKeys(table: Table, versions: Version[], fields: Field[]): Key[] {
  const place = fields.filter(isCoordinate).slice(0, 2);
  if (place.length < 2 || versions.length < 2) return [];
  const located = versions.map(({ rows }) => keyed(table, rows, place, false));
  const lasting = matches(located[0], located.at(-1)!).length;
  if (lasting > located[0].byId.size / 2) return [];
  const pairs = successive(located).flatMap(([before, after]) => matches(before, after));
  const steady = ({ at }: Field): number =>
    share(pairs.filter(([a, b]) => a[at] === b[at]).length, pairs.length);
  const times = fields.filter(({ kind, filled }) => kind === "time" && filled > 0.95);
  const start = best(times, steady);
  return start && steady(start) > 0.8 ? [[start, ...place]] : [];
}
