// Which columns people call an item by.
import type { Traits } from "./traits.ts";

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
