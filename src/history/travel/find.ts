// From what the user calls an item to its `_id`.
import { UsageError } from "../../base/errors.ts";
import { toObject } from "../../base/plain.ts";
import { float, integer, type SqlValue } from "../../base/value.ts";
import { count, didYouMean, grouped, shellWord } from "../../base/wording.ts";
import { placeholders, quoteName } from "../../sqlite/quote.ts";
import { NotFoundError } from "../../tables/errors.ts";
import { quotedTables } from "../names.ts";
import { type Field, findField, idFields, latestSql } from "./fields.ts";
import { type HistoryLayout, requireIds, select } from "./layout.ts";
import type { Profile } from "./profile.ts";
import { labelOf } from "./words/label.ts";

/** The item that some words stand for. */
export interface Found {
  /** Its `_id`; several, oldest first, if its id was reused. */
  items: number[];
  /** Its id and label, if the words were not its whole id. */
  guess?: string;
}

const MOST_LISTED = 10;

/** The `_id`s of the items with these ids, oldest first. Text also finds the number that it spells. */
export function findItems(layout: HistoryLayout, values: readonly SqlValue[]): number[] {
  const found = withIds(layout, values);
  if (found.length > 0) return found;
  throw values.length === idNames(layout).length ? notFound(layout, values) : wrongCount(layout);
}

function idNames({ ids }: HistoryLayout): readonly string[] {
  return ids.length > 0 ? ids : ["_item_id"];
}

function idSql(layout: HistoryLayout): string[] {
  const fields = idFields(layout);
  return fields.length > 0 ? fields.map(latestSql) : ["i._item_id"];
}

function withIds(layout: HistoryLayout, values: readonly SqlValue[]): number[] {
  requireIds(layout);
  const ids = idSql(layout);
  if (values.length !== ids.length) return [];
  const readings = values.map(readingsOf);
  const conditions = ids.map((sql, i) =>
    values[i] === null ? `${sql} is ?` : `${sql} in (${placeholders(readings[i].length)})`
  );
  return layout.connection.column<number>(
    `select _id from ${quoteName(layout.namespace.name)} i where ${conditions.join(" and ")}
     order by _id`,
    readings.flat(),
  );
}

/** "007" is only text: it is not how the number 7 is written. */
function readingsOf(value: SqlValue): SqlValue[] {
  if (typeof value !== "string") return [value];
  if (/^(0|-?[1-9]\d*)$/.test(value)) return [value, integer(BigInt(value))];
  return /^-?(0|[1-9]\d*)\.\d+$/.test(value) ? [value, float(Number(value))] : [value];
}

function wrongCount(layout: HistoryLayout): UsageError {
  const ids = idNames(layout);
  return new UsageError(
    `An item here has ${count(ids.length, "id")}: give ${ids.join(", then ")}.`,
  );
}

function notFound(layout: HistoryLayout, values: readonly SqlValue[], more = ""): NotFoundError {
  const wanted = values.map((value, i) => `${idNames(layout)[i]} ${value}`).join(" and ");
  return new NotFoundError(
    `No item of "${layout.namespace.name}" has ever had ${wanted}${more || "."}`,
  );
}

interface Candidate {
  item: number;
  ids: string[];
  label: string;
  /** All that it has been called, folded. */
  labels: string[];
}

function folded(text: SqlValue): string {
  return `${text ?? ""}`.replace(/\s+/g, " ").trim().toLowerCase();
}

/** By the whole id; else by a label, in any case; else by the start of the id. */
export function searchItems(layout: HistoryLayout, profile: () => Profile, words: string[]): Found {
  const exact = withIds(layout, words);
  if (exact.length > 0) return { items: exact };
  const candidates = candidatesOf(layout, profile());
  const [parts, phrase] = [words.map(folded), folded(words.join(" "))];
  const ways: ((candidate: Candidate) => boolean)[] = [
    ({ ids }) => ids.length === parts.length && ids.every((id, i) => folded(id) === parts[i]),
    ({ labels }) => labels.includes(phrase),
    ({ ids }) => parts.every((part, i) => i < ids.length && folded(ids[i]).startsWith(part)),
  ];
  for (const matches of phrase === "" ? [] : ways) {
    const groups = [...Map.groupBy(candidates.filter(matches), identityOf).values()];
    if (groups.length > 1) throw ambiguous(words, groups.map((group) => group.at(-1)!));
    if (groups.length === 0) continue;
    return { items: groups[0].map(({ item }) => item), guess: nameOf(groups[0].at(-1)!) };
  }
  const labels = candidates.map(({ label }) => label);
  const near = labels.find((label) => phrase.length > 2 && folded(label).includes(phrase));
  const hint = didYouMean(near ?? words.join(" "), near ? [near] : new Set(labels));
  if (words.length > idNames(layout).length && hint === "") throw wrongCount(layout);
  const typed = words.length > idNames(layout).length ? [words.join(" ")] : words;
  throw notFound(layout, typed, `, nor that label.${hint}`);
}

/** Items that lack their ids are not one item for that. */
function identityOf({ ids, item }: Candidate): string | number {
  return ids.every((id) => id === "") ? item : JSON.stringify(ids);
}

function candidatesOf(layout: HistoryLayout, profile: Profile): Candidate[] {
  const { item, version } = quotedTables(layout.namespace.name);
  const labels = profile.labels.map((name) => findField(layout, name)!);
  const named = [...labels, ...idFields(layout)];
  const fields: Field[] = named.length > 0
    ? named
    : layout.columns.map((column) => ({ name: column.key, column, path: [] }));
  const [ids, names] = [idSql(layout), fields.map(({ name }) => name)];
  const byItem = new Map<SqlValue, Candidate>();
  const sql = `select ${["_id", ...ids, ...fields.map(latestSql)].join(", ")} from ${item} i`;
  for (const [id, ...values] of select(layout, sql)) {
    const label = labelOf(profile, toObject(names, values.slice(ids.length)));
    const texts = values.slice(0, ids.length).map((value) => `${value ?? ""}`);
    byItem.set(id, { item: id as number, ids: texts, label, labels: [folded(label)] });
  }
  for (const value of labels.map(latestSql)) {
    const former = `select distinct _item, ${value} from ${version} i where ${value} is not null`;
    for (const [id, label] of select(layout, former)) byItem.get(id)?.labels.push(folded(label));
  }
  return [...byItem.values()];
}

function nameOf({ ids, label }: Candidate): string {
  const id = ids.map(shellWord).join(" ");
  return label === ids.join(", ") ? id : `${id} (${label})`;
}

function ambiguous(words: string[], candidates: Candidate[]): NotFoundError {
  const lines = candidates.slice(-MOST_LISTED).map((candidate) => `\n  ${nameOf(candidate)}`);
  const left = candidates.length - lines.length;
  return new NotFoundError(
    `"${words.join(" ")}" could be any of ${
      count(candidates.length, "item")
    }. Give the id of one:` +
      lines.join("") + (left > 0 ? `\n  and ${grouped(left)} older ones` : ""),
  );
}
