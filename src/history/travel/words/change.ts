// What changed inside one value: the words of a long text, or the paths of nested JSON.
import { jsonText } from "../../../base/json-text.ts";
import type { Value } from "../../../base/value.ts";
import { count, excerpt } from "../../../base/wording.ts";
import { sameValue } from "../../cells.ts";
import type { Change } from "../diff.ts";
import { nestedValue } from "../fields.ts";
import type { Profile } from "../profile.ts";
import { edits, type Part, wordParts } from "./edits.ts";
import { type EpochUnit, oneLine, valueText } from "./values.ts";

/** One line about a change. It has either both values, or the parts of a text, or a remark. */
export interface Phrase {
  /** The column, and the way into its JSON: `Counties[1]`. */
  path: string;
  /** Fit to be shown. One is absent where a key or an element came or went. */
  old?: string;
  new?: string;
  parts?: Part[];
  remark?: string;
}

/** Values up to this long are shown whole. */
const SHORT = 100;
const CONTEXT = 40;
const LONGEST_PART = 90;
/** A phrase's text, before escapes. */
const LONGEST_PHRASE = 240;
const MOST_PHRASES = 6;

export function describeChange(
  { column, old, new: now }: Change,
  { times, noise }: Pick<Profile, "times" | "noise">,
): Phrase[] {
  const [before, after] = [nestedValue(old), nestedValue(now)];
  const inside = before && after ? [...phrasesOf(column, before, after)] : [];
  const meant = inside.filter(({ path }) => !noise.some((name) => isWithin(path, name)));
  const phrases = [meant, inside].find(({ length }) => length > 0) ??
    [...phrasesOf(column, old, now, times.get(column))];
  if (phrases.length <= MOST_PHRASES) return phrases;
  const remark = `and ${count(phrases.length - MOST_PHRASES + 1, "more change")}`;
  return [...phrases.slice(0, MOST_PHRASES - 1), { path: column, remark }];
}

/** Noise is named with dots alone, and with or without the places in arrays. */
function isWithin(path: string, name: string): boolean {
  return ["", ".$1"].some((step) => `${path.replace(/\[(\d+)\]/g, step)}.`.startsWith(`${name}.`));
}

function* phrasesOf(path: string, old?: Value, now?: Value, unit?: EpochUnit): Generator<Phrase> {
  if (old !== undefined && now !== undefined && sameValue(old, now)) return;
  if (old instanceof Map && now instanceof Map) {
    for (const key of new Set([...old.keys(), ...now.keys()])) {
      yield* phrasesOf(`${path}.${key}`, old.get(key), now.get(key));
    }
  } else if (Array.isArray(old) && Array.isArray(now)) yield* elementPhrases(path, old, now);
  else if (
    typeof old === "string" && typeof now === "string" && old !== "" && now !== "" &&
    Math.max(old.length, now.length) > SHORT - 2
  ) {
    for (const parts of passages(wordParts(old, now))) yield { path, parts };
  } else {
    const shown = (unit?: EpochUnit): (string | undefined)[] =>
      [old, now].map((value) => value === undefined ? value : valueText(value, SHORT, unit));
    // As times, 1700000000 and "1700000000" would look the same.
    const [before, after] = new Set(shown(unit)).size === 2 ? shown(unit) : shown();
    yield { path, old: before, new: after };
  }
}

/** Elements are aligned first, so that one more at the start does not change them all. */
function* elementPhrases(path: string, old: Value[], now: Value[]): Generator<Phrase> {
  let [i, j] = [0, 0];
  const texts = (list: Value[]): string[] => list.map((element) => jsonText(element));
  for (const { same, removed, added } of edits(texts(old), texts(now))) {
    [i, j] = [i + same.length, j + same.length];
    for (let k = 0; k < Math.max(removed.length, added.length); k++) {
      const [before, after] = [k < removed.length, k < added.length];
      const place = `${path}[${after ? j + k : i + k}]`;
      yield* phrasesOf(place, before ? old[i + k] : undefined, after ? now[j + k] : undefined);
    }
    [i, j] = [i + removed.length, j + added.length];
  }
}

/** Each edit with the words around it; edits that are close together share a passage. */
function* passages(parts: Part[]): Generator<Part[]> {
  let passage: Part[] = [];
  for (let i = 0; i + 3 < parts.length; i += 3) {
    const [before, removed, added, after] = parts.slice(i, i + 4).map(({ text }) => oneLine(text));
    if (passage.length === 0) passage.push({ kind: "same", text: ending(before) });
    passage.push(
      { kind: "removed", text: excerpt(removed, LONGEST_PART) },
      { kind: "added", text: excerpt(added, LONGEST_PART) },
    );
    const nextEdit = parts.slice(i + 4, i + 6).map(({ text }) => oneLine(text)).join("");
    const length = passage.reduce((sum, { text }) => sum + text.length, 0);
    const goesOn = nextEdit !== "" && after.length <= CONTEXT &&
      length + after.length + nextEdit.length + CONTEXT <= LONGEST_PHRASE;
    passage.push({ kind: "same", text: goesOn ? after : beginning(after) });
    if (goesOn) continue;
    yield passage.filter(({ text }) => text !== "");
    passage = [];
  }
}

function ending(text: string): string {
  if (text.length <= CONTEXT) return text;
  return "…" + text.slice(-CONTEXT).replace(/^\S{0,15} /, "").toWellFormed();
}

function beginning(text: string): string {
  if (text.length <= CONTEXT) return text;
  return text.slice(0, CONTEXT).replace(/ \S{0,15}$/, "").toWellFormed() + "…";
}

/** Colours, or otherwise marks, what went and what came. */
export type Paint = (kind: Part["kind"], text: string) => string;

/** A phrase without its path: `5 → 7`, or `…is [-closed-]{+open+} today`. */
export function phraseText(phrase: Phrase, paint: Paint = (_, text) => text): string {
  const { old, new: now, parts, remark } = phrase;
  if (remark !== undefined) return remark;
  if (parts) {
    const marks = { same: ["", ""], removed: ["[-", "-]"], added: ["{+", "+}"] };
    return parts.map(({ kind, text }) => paint(kind, marks[kind].join(text))).join("");
  }
  if (old === undefined) return `added ${paint("added", now!)}`;
  if (now === undefined) return `removed ${paint("removed", old)}`;
  return `${paint("removed", old)} → ${paint("added", now)}`;
}
