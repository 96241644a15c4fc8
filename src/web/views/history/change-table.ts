// Old and new values, side by side.
import { jsonText } from "../../../base/json-text.ts";
import type { SqlValue } from "../../../base/value.ts";
import { count, excerpt } from "../../../base/wording.ts";
import type { Change } from "../../../history/travel/diff.ts";
import { type Part, wordParts } from "../../../history/travel/words/edits.ts";
import { briefText, fold, foldedValue, isNumber } from "../cells.ts";
import { amountText } from "../chart/scale.ts";
import { type Content, type Html, html } from "../html.ts";
import { byPath } from "./nested.ts";
import type { ShownHistory } from "./shown-history.ts";

/** Shorter texts are easy to compare whole. */
const LONG = 60;
const CONTEXT = 40;
const MOST_MARKED = 240;
const MOST_EDITS = 20;

export function changeTable(history: ShownHistory, changes: Change[]): Html {
  const order = history.arranged(changes.map(({ column }) => column));
  const size = ({ old, new: next }: Change): number => Number(`${old}${next}`.length > 4 * LONG);
  // Long texts come last, so that they do not push the figures out of sight.
  const sorted = changes.toSorted((a, b) =>
    size(a) - size(b) || order.indexOf(a.column) - order.indexOf(b.column)
  );
  const rows = sorted.flatMap(byPath).map(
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
  const parts = wordParts(old, next);
  return [marked(old, parts, "added"), marked(next, parts, "removed")];
}

function looks(value: SqlValue): string {
  return briefText(value, Infinity).replace(/\s+/g, " ").trim();
}

/** One side of a text's edits, each with a little of what is around it. */
function marked(whole: string, all: Part[], otherSide: Part["kind"]): Content {
  const parts = all.filter(({ kind }) => kind !== otherSide);
  const shown = parts.slice(0, 2 * MOST_EDITS + 1).map(({ kind, text }, i) => {
    if (kind !== "same") return { kind, text: excerpt(text, MOST_MARKED) };
    const [start, end] = [i === 0 ? 0 : CONTEXT, i === parts.length - 1 ? 0 : CONTEXT];
    const ends = [text.slice(0, start), text.slice(text.length - end)];
    return { kind, text: text.length > 2 * CONTEXT ? ends.join(" … ").toWellFormed() : text };
  });
  const left = (parts.length - shown.length) / 2;
  const brief = [
    shown.map(({ kind, text }) =>
      kind === "same" || text === "" ? text : html`<mark>${text}</mark>`
    ),
    left > 0 && ` … and ${count(left, "more edit")}`,
  ];
  return shown.map(({ text }) => text).join("") === whole ? brief : fold(brief, whole);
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
