// Old and new values, side by side.
import { jsonText } from "../../../base/json-text.ts";
import type { SqlValue } from "../../../base/value.ts";
import { excerpt } from "../../../base/wording.ts";
import type { Change } from "../../../history/travel/diff.ts";
import { briefText, fold, foldedValue, isNumber } from "../cells.ts";
import { amountText } from "../chart/scale.ts";
import { type Content, type Html, html } from "../html.ts";
import type { ShownHistory } from "./shown-history.ts";

/** Shorter texts are easy to compare whole. */
const LONG = 60;
const CONTEXT = 40;
const MOST_MARKED = 240;

export function changeTable(history: ShownHistory, changes: Change[]): Html {
  const order = history.arranged(changes.map(({ column }) => column));
  const rows = changes.toSorted((a, b) => order.indexOf(a.column) - order.indexOf(b.column)).map(
    (change) => {
      const values = [change.old, change.new];
      const isTime = values.some((value) => history.timeIn(change.column, value) !== undefined);
      const [before, after] = isTime
        ? values.map((value) => history.shown(change.column, value))
        : sides(change);
      return html`
        <tr>
          <th scope="row">${change.column}</th>
          <td class="old">${before}</td>
          <td class="new">${after}${!isTime && difference(change)}</td>
        </tr>
      `;
    },
  );
  return html`
    <table class="changes">
      <thead>
        <tr>
          <th>Column</th>
          <th>Before</th>
          <th>After</th>
        </tr>
      </thead>
      <tbody>${rows}</tbody>
    </table>
  `;
}

function sides({ old, new: next }: Change): Content[] {
  // The number 1 and the text "1", or texts that differ only in their spaces, would look the same.
  if (looks(old) === looks(next) && looks(old).length < LONG) {
    return [old, next].map((value) => foldedValue(jsonText(value)));
  }
  if (
    typeof old !== "string" || typeof next !== "string" || Math.min(old.length, next.length) < LONG
  ) {
    return [old, next].map((value) => foldedValue(value, MOST_MARKED));
  }
  const shortest = Math.min(old.length, next.length);
  let [start, end] = [0, 0];
  while (start < shortest && old[start] === next[start]) start++;
  while (end < shortest - start && old.at(-1 - end) === next.at(-1 - end)) end++;
  // Whole words are marked, which also keeps the halves of an emoji together.
  while (start > 0 && /\S/.test(old[start - 1])) start--;
  while (end > 0 && /\S/.test(old.at(-end)!)) end--;
  return [old, next].map((text) => marked(text, start, text.length - end));
}

function looks(value: SqlValue): string {
  return briefText(value, Infinity).replace(/\s+/g, " ").trim();
}

/** The part of a text that differs, with a little of what is around it. */
function marked(text: string, start: number, end: number): Content {
  const isCut = end - start > MOST_MARKED;
  const before = (start > CONTEXT ? "…" : "") + text.slice(Math.max(0, start - CONTEXT), start);
  const after = !isCut && excerpt(text.slice(end), CONTEXT);
  const brief = [before, html`<mark>${excerpt(text.slice(start, end), MOST_MARKED)}</mark>`, after];
  return isCut || start > CONTEXT || text.length - end > CONTEXT ? fold(brief, text) : brief;
}

function difference({ old, new: next }: Change): Content {
  if (!isNumber(old) || !isNumber(next)) return undefined;
  const size = Math.max(1, Math.abs(Number(old)), Math.abs(Number(next)));
  if (size >= 1e14) return undefined;
  // Rounded to the digits that survive the subtraction of two floats.
  const change = Number((Number(next) - Number(old)).toFixed(14 - Math.ceil(Math.log10(size))));
  const text = (change > 0 ? "+" : "−") + amountText(Math.abs(change));
  return change !== 0 && [" ", html`<small>${text}</small>`];
}
