// Decides what makes two records the same item.
import { count, grouped, shellWord } from "../../base/wording.ts";
import type { Decisions } from "../settings/decisions.ts";
import { isCalledId, isMeasurement } from "./field-roles.ts";
import { type RankedKey, rankKeys } from "./key-search.ts";
import { type Key, Keyed, likeness, matchesIn } from "./key-trial.ts";
import { type Doubt, type Finding, percent, share, sum, type Verdict } from "./survey.ts";
import { type Field, neighbours, successive, type Table } from "./table.ts";

export interface Identity extends Verdict {
  /** Absent if the content is the identity. Empty if the file is the only item. */
  key?: Key;
}

const CLOSE_SCORES = 0.15;
const NAME_THE_ID = "Name the id with --id COLUMN.";

export function decideIdentity(table: Table, given: Decisions): Identity {
  if (given.idFromContent) return {};
  if (given.ids?.length) {
    const key = given.ids.flatMap((name) => table.field(name) ?? []);
    if (key.length === given.ids.length) return describe(table, key);
    const absent = given.ids.filter((name) => !table.field(name)).join(", ");
    return { doubts: [{ problem: `No sampled record has ${absent}.`, remedy: NAME_THE_ID }] };
  }
  // The reader makes these columns, and they mean nothing else.
  const made = given.records === "keyed" ? "key" : given.format === "lines" ? "line" : "";
  if (made && table.field(made)) return describe(table, [table.field(made)!]);

  const excluded = [...given.noise ?? [], given.versionBy ?? []].flat()
    .flatMap((name) => table.field(name) ?? []);
  const ranked = rankKeys(table, excluded).filter((each) => isBelievable(table, each));
  if (ranked.length === 0) return byContent(table);
  const [{ key, score }] = ranked;
  const rival = ranked.find((other) =>
    other.score > score - CLOSE_SCORES && !key.every((field) => other.key.includes(field))
  );
  return describe(table, key, rival?.key);
}

/** A measurement or a row number is unique too. It is a key only if it is seen to carry records. */
function isBelievable(table: Table, { key, carried }: RankedKey): boolean {
  // A few whole numbers, such as weeks or ages, may well be one side of a grid.
  const isSide = ({ kind, weight }: Field): boolean =>
    key.length > 1 && kind === "integer" && weight < 0.99;
  const doubtful = key.filter((field) =>
    isMeasurement(field) && !isSide(field) || field.isPosition && !isCalledId(field) ||
    field.kind === "nested" && !field.name.endsWith("coordinates") || field.kind === "prose"
  );
  if (table.fields.length === 1) return true;
  if (key.length === table.fields.length) return false;
  if (doubtful.length === 0) return true;
  const others = table.fields.filter((field) => !key.includes(field));
  const changed = matchesIn(table, key, successive(table.versions)).flat().filter(([a, b]) =>
    a !== b
  );
  const alike = share(sum(changed, ([a, b]) => likeness(a, b, others)), changed.length);
  if (carried >= 2 && alike > 0.3) return true;
  // With no changes to learn from, whole numbers in the first column are taken for labels.
  return changed.length < 3 &&
    doubtful.every(({ kind, at, isPosition }) => kind === "integer" && at === 0 && !isPosition);
}

type Pairs = ReturnType<typeof neighbours>;

function describe(table: Table, key: Key, rival?: Key): Identity {
  const { versions } = table;
  const exact = new Map(versions.map((each) => [each, new Keyed(table, each.rows, key, false)]));
  const loose = new Map(versions.map((each) => [each, new Keyed(table, each.rows, key, true)]));
  const matched = (ids: typeof exact, pairs: Pairs): number =>
    sum(pairs, ([before, after]) => ids.get(before)!.matches(ids.get(after)!).length);
  const gained = successive(versions).map((pair) =>
    matched(loose, [pair]) - matched(exact, [pair])
  );
  const respelled = sum(gained, (amount) => Math.max(amount, 0));
  const merged = Math.max(
    ...versions.map((v) => exact.get(v)!.rows.length - loose.get(v)!.rows.length),
  );
  // Ids that stand side by side in one version are different items, however alike they look.
  const looseIds = respelled > 10 * merged;
  const ids = looseIds ? loose : exact;
  const pairs = neighbours(versions);
  const carry = share(matched(ids, pairs), sum(pairs, ([before]) => ids.get(before)!.rows.length));
  const duplicates = sum(ids.values(), (each) => each.duplicates);
  const lacking = sum(ids.values(), (each) => each.lacking);
  const unique = sum(ids.values(), (each) => Number(each.duplicates === 0));
  const evidence = [
    `unique in ${unique} of ${count(versions.length, "version")}`,
    pairs.length > 0 && `${percent(carry)} carry over`,
    looseIds && `${count(respelled, "id")} changed only in case, padding or footnote marks`,
    lacking > 0 && `${count(lacking, "record")} kept without it`,
  ].filter(Boolean).join(", ");
  const findings: Finding[] = [
    { topic: "id", choice: namesOf(key).join(" + "), evidence, runnerUp: rival && asFlags(rival) },
    ...duplicatesFound(table, duplicates),
  ];
  return {
    key,
    findings,
    doubts: layoutDoubts(table, key),
    carryOver: pairs.length > 0 ? carry : undefined,
    decisions: { ids: namesOf(key), looseIds },
  };
}

function duplicatesFound({ versions }: Table, duplicates: number): Finding[] {
  const twins = sum(versions, (version) => version.twins);
  const records = grouped(sum(versions, ({ rows }) => rows.length) + twins);
  const finding = (amount: number, choice: string, what: string): Finding[] => {
    const evidence = `${grouped(amount)} of ${records} sampled records ${what}`;
    return amount > 0 ? [{ topic: "duplicates", choice, evidence }] : [];
  };
  return [
    ...finding(twins, "identical twins count once", "repeat another"),
    ...finding(duplicates, "the first with an id is kept", "are passed over"),
  ];
}

function layoutDoubts(table: Table, key: Key): Doubt[] {
  const without = table.versions.filter(({ rows }) =>
    rows.length > 1 && new Keyed(table, rows, key, false).rows.length === 0
  );
  if (without.length === 0) return [];
  return [{
    problem: `No record has the id in ${without.length} of ${table.versions.length} sampled ` +
      `versions, the last being ${without.at(-1)!.label}.`,
    remedy: "If it had another name there, add --rename OLD NEW.",
    blocks: without.length > table.versions.length / 3,
  }];
}

function byContent(table: Table): Identity {
  const pairs = neighbours(table.versions);
  const evidence = "no columns are unique and carry a record into the next version";
  return {
    decisions: { idFromContent: true, mergeTwins: true },
    findings: [
      { topic: "id", choice: "the record's content", evidence },
      ...duplicatesFound(table, 0),
    ],
    doubts: pairs.length === 0 ? [] : [{
      problem: "There is no key, so a record that changes counts as one removed and one added.",
      remedy: NAME_THE_ID,
    }],
  };
}

function namesOf(key: readonly Field[]): string[] {
  return key.map(({ name }) => name);
}

function asFlags(key: Key): string {
  return namesOf(key).map((name) => `--id ${shellWord(name)}`).join(" ");
}
