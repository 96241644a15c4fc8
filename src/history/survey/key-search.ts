// Ranks the possible keys. What a key carries from version to version counts most; how its values
// are written, and what it is called, decide between keys that the history does not tell apart.
import { isCoordinate, promiseOf } from "./field-roles.ts";
import { type Key, matchesIn, measureCarry, type Trial, tryKey } from "./key-trial.ts";
import { best, share, sum } from "./survey.ts";
import { type Field, successive, type Table, thinned, type Version } from "./table.ts";

export interface RankedKey extends Trial {
  score: number;
}

const ROWS_TO_TRY = 24_000;
const [MOST_SINGLES, MOST_PARTS, BEAM, LONGEST_KEY, MOST_FINALISTS] = [40, 10, 3, 5, 20];
/** With a greater share of duplicates, or of records without it, it is no key. */
const [MOST_DUPLICATES, MOST_LACKING] = [0.05, 0.3];
/** Until about this many changed records are carried, the history says little. */
const WEAK_EVIDENCE = 3;
const [COST_OF_A_PART, NEEDLESS] = [0.08, 0.15];
/** Less than that of an id, and more than that of a time or a place alone. */
const EVENT_PROMISE = 0.12;

/** The keys that are unique enough, best first. */
export function rankKeys(table: Table, excluded: readonly Field[]): RankedKey[] {
  const versions = thinned(table.versions.filter(({ rows }) => rows.length > 0), ROWS_TO_TRY);
  const search = new Search(table, versions);
  const usable = table.fields.filter((field) =>
    field.filled > 0.4 && field.weight > 0 && !excluded.includes(field)
  );
  const singles = leading(usable, MOST_SINGLES, (field) => field.weight + promiseOf(field))
    .map((field) => search.attempt([field]));
  const event = eventKey(table, versions, usable);
  search.event = event && search.attempt(event);
  const [leader] = search.ranked();
  if (leader?.duplicates === 0 && leader.score > 1) return search.ranked();

  const worth = new Map(usable.map((each) => [each, steadiness(each, versions) + promiseOf(each)]));
  const parts = leading(usable, MOST_PARTS, (field) => worth.get(field)! + field.weight / 4);
  let level = singles.filter(({ key }) => parts.includes(key[0]) || key === leader?.key);
  for (let length = 2; length <= LONGEST_KEY; length++) {
    const tooShort = leading(
      level.filter(({ duplicates }) => duplicates > 0),
      length === 2 ? 2 * BEAM : BEAM,
      ({ key, duplicates, records }) =>
        sum(key, (field) => worth.get(field)!) / key.length - duplicates / records / 2,
    );
    const longer = tooShort.flatMap((short) =>
      parts.filter((part) => !short.key.includes(part))
        .map((part) => search.attempt([...short.key, part]))
    );
    level = [...new Set(longer)].filter((trial) => search.needsAllParts(trial));
  }
  return search.ranked();
}

class Search {
  event: Trial | undefined;
  readonly #trials = new Map<string, Trial>();
  readonly #measured = new Set<Trial>();

  constructor(readonly table: Table, readonly versions: Version[]) {}

  attempt(fields: Key): Trial {
    const key = fields.toSorted((a, b) => a.at - b.at);
    const name = key.map(({ at }) => at).join();
    if (!this.#trials.has(name)) this.#trials.set(name, tryKey(this.table, this.versions, key));
    return this.#trials.get(name)!;
  }

  /** Whether no shorter key that was tried tells as many records apart. */
  needsAllParts({ key, duplicates, lacking }: Trial): boolean {
    return !this.#trials.values().some((short) =>
      short.key.length < key.length && short.duplicates + short.lacking <= duplicates + lacking &&
      short.key.every((field) => key.includes(field))
    );
  }

  ranked(): RankedKey[] {
    const fit = [...this.#trials.values()].filter((trial) =>
      trial.duplicates <= trial.records * MOST_DUPLICATES &&
      trial.lacking <= trial.records * MOST_LACKING &&
      (trial === this.event || this.needsAllParts(trial))
    );
    const finalists = leading(fit, MOST_FINALISTS, (trial) => this.#promiseOf(trial));
    for (const trial of finalists.filter((trial) => !this.#measured.has(trial))) {
      measureCarry(this.table, this.versions, trial);
      this.#measured.add(trial);
    }
    const most = Math.max(...finalists.map(({ carried }) => carried)) + WEAK_EVIDENCE;
    return finalists.map((trial) => ({
      ...trial,
      score: (trial.carried + WEAK_EVIDENCE) / most + this.#promiseOf(trial) -
        (trial !== this.event && finalists.some((other) => outdoes(other, trial)) ? NEEDLESS : 0),
    })).sort((a, b) => b.score - a.score);
  }

  #promiseOf(trial: Trial): number {
    const { key, duplicates, lacking, records, clashing } = trial;
    const { length } = this.versions;
    const losses = (8 * duplicates + 2 * lacking) / records + 0.25 * clashing / length +
      0.05 * Math.log2(1 + duplicates / length) + (duplicates > 0 ? 0.06 : 0);
    if (trial === this.event) return EVENT_PROMISE - losses;
    const promises = key.map(promiseOf);
    return (Math.max(...promises) + Math.min(...promises)) / 2 - losses -
      COST_OF_A_PART * (key.length - 1);
  }
}

/** Whether one column that is fit to be a key does all that several do. */
function outdoes(single: Trial, several: Trial): boolean {
  return single.key.length === 1 && several.key.length > 1 && promiseOf(single.key[0]) > -0.15 &&
    single.carried > several.carried &&
    single.duplicates + single.lacking <= several.duplicates + several.lacking;
}

function leading<T>(items: readonly T[], most: number, score: (item: T) => number): T[] {
  return items.map((item) => ({ item, points: score(item) })).sort((a, b) => b.points - a.points)
    .slice(0, most).map(({ item }) => item);
}

/** Without a key: the share of a field's values that are still there in the next version. */
function steadiness({ at }: Field, versions: Version[]): number {
  const steps = successive(versions.map(({ rows }) => new Set(rows.map((row) => row[at]))));
  return share(
    sum(steps, ([before, after]) => before.intersection(after).size),
    sum(steps, ([before, after]) => Math.min(before.size, after.size)),
  );
}

/**
 * Where records with a place and a time come and go, they are events. Either may be unique in each
 * version, but over the years a place has many events, and a moment has several.
 */
function eventKey(table: Table, versions: Version[], fields: Field[]): Key | undefined {
  const point = table.fields.filter(isCoordinate).slice(0, 2);
  // Among features, some may be points and others areas.
  const shape = table.fields.filter(({ name, kind }) =>
    kind === "nested" && /coordinates$/.test(name)
  );
  const place = [...point.length === 2 ? point : [], ...shape.slice(0, 1)];
  if (place.length === 0 || versions.length < 2) return;
  const [lasting] = matchesIn(table, place, [[versions[0], versions.at(-1)!]]);
  if (lasting.length > versions[0].rows.length / 2) return;
  const pairs = matchesIn(table, place, successive(versions)).flat();
  const steady = ({ at }: Field): number =>
    share(pairs.filter(([a, b]) => a[at] === b[at]).length, pairs.length);
  const times = fields.filter(({ kind, filled }) => kind === "time" && filled > 0.95);
  const start = best(times, steady);
  return start && steady(start) > 0.8 ? [start, ...place] : undefined;
}
