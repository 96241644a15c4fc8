// What people call an item: "Dixie Fire", and not its UUID.
import { jsonText } from "../../base/json-text.ts";
import type { SqlValue } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import type { Row } from "../../sqlite/statement.ts";
import { fieldValue } from "./fields.ts";
import type { Traits } from "./traits.ts";

const LONGEST_LABEL = 100;

/** How surely a column's name says that it names the item. The first match counts. */
const NAME_WEIGHTS: [RegExp, number][] = [
  [/^ (properties |attributes )?(name|title|label|headline) $/, 10],
  [/ (first|last|middle|given|family|nick|user|file) ?(name )?$/, 2],
  [/ (full|display) /, 8],
  [/ (name|title|label|headline|subject|nom|nombre|titel) /, 6],
  [/ (company|security|organi[sz]ation|team|station|product|domain|site|school|facility) $/, 5],
  [/ (city|town|place|location|address|street|area|municipality|neighbou?rhood) $/, 3],
  [/ (summary|description|country|county|state|region) $/, 2],
];

/**
 * The columns to take a label from, the best first. There are several where one took over from
 * another, and none if the id is as good.
 */
export function chooseLabels(columns: readonly Traits[], ids: readonly string[]): string[] {
  const hasReadableId = columns.some(({ name, kind }) => ids.includes(name) && kind === "words");
  const scored = columns
    .filter(({ kind, isNested, filled }) => filled === 0 || !isNested && /words|prose/.test(kind))
    .map((column) => {
      const { words, kind, variety, distinct, filled } = column;
      const weight = NAME_WEIGHTS.find(([pattern]) => pattern.test(words))?.[1] ?? 0;
      const isUseless = weight < 10 && (kind === "prose" || distinct < 2 && variety < 1) ||
        weight === 0 && (variety < 0.7 || filled < 0.7) ||
        hasReadableId && (weight < 5 || variety < 0.5 && weight < 10);
      const score = isUseless ? 0 : (weight + 1) * (0.2 + Math.sqrt(variety)) * (1 + filled);
      return { ...column, weight, score };
    })
    .sort((a, b) => b.score - a.score);
  const [best] = scored;
  if (!best?.score || !best.filled || ids.length > 1 && hasReadableId && ids.includes(best.name)) {
    return [];
  }
  // The sample has only the latest values, so a column that was dropped is known by its name alone.
  const rest = scored.slice(1).filter(({ weight, score, filled }) =>
    weight >= 5 && (filled === 0 || score > 0 && best.filled < 1)
  );
  return [best, ...rest.slice(0, 3)].map(({ name }) => name);
}

/** The first of its label columns that has a value; else its id; else its first values. */
export function labelOf(
  { labels, ids }: { labels: readonly string[]; ids: readonly string[] },
  record: Row,
): string {
  const texts = (names: readonly string[]): string[] =>
    names.map((name) => oneLine(fieldValue(record, name))).filter((text) => text !== "");
  for (const name of labels) {
    const [text] = texts([name]);
    if (text) return excerpt(text, LONGEST_LABEL);
  }
  const parts = texts(ids).length > 0 ? texts(ids) : texts(Object.keys(record)).slice(0, 3);
  return excerpt(parts.join(", "), LONGEST_LABEL);
}

function oneLine(value: SqlValue): string {
  if (typeof value === "string") return value.replace(/\s+/g, " ").trim();
  return value === null ? "" : jsonText(value);
}
