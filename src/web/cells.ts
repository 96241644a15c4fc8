// Values in HTML. Whatever they hold, they stay text.
import { type SqlValue, WholeFloat } from "../base/value.ts";
import { count, excerpt } from "../base/wording.ts";
import { cellText } from "../formats/write/cell-text.ts";
import { type Content, type Html, html } from "./html.ts";

const WEB_ADDRESS = /^https?:\/\/[^\s<>"]+$/i;
const SHORT = 80;
/** The most text that a cell of a table unfolds to. */
const UNFOLDED = 10_000;

export function isNumber(value: unknown): value is number | bigint | WholeFloat {
  return typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat;
}

/** A value as a few words of plain text. */
export function briefText(value: SqlValue, length = SHORT): string {
  if (value instanceof Uint8Array) return count(value.length, "byte");
  return value === null ? "null" : excerpt(cellText(value), length) || "empty";
}

/** A value, cut to `length` characters. */
export function shownValue(value: SqlValue, length = Infinity): Content {
  if (value === null || value === "" || value instanceof Uint8Array) {
    return html`<span class="absent">${briefText(value)}</span>`;
  }
  const text = briefText(value, length);
  if (typeof value !== "string" || !WEB_ADDRESS.test(value)) return text;
  return html`<a href="${value}" rel="nofollow noreferrer">${text}</a>`;
}

/** A value whose start is shown, and that opens to show the rest. */
export function foldedValue(value: SqlValue, length = SHORT): Content {
  if (typeof value !== "string" || value.length <= length || WEB_ADDRESS.test(value)) {
    return shownValue(value, length);
  }
  return fold(excerpt(value, length), value);
}

/** Something brief that opens to show a text. */
export function fold(brief: Content, text: string): Html {
  const all = excerpt(text, UNFOLDED);
  return html`<details class="fold"><summary><span>${brief}</span></summary>${all}</details>`;
}

/** A table's cell. `content` replaces the value's usual form. */
export function cell(value: SqlValue, content: Content = foldedValue(value)): Html {
  return isNumber(value) ? html`<td class="number">${content}</td>` : html`<td>${content}</td>`;
}

/** A table that scrolls sideways, by keyboard too. `headers` are `<th>`, and rows are `<td>`. */
export function dataTable(label: string, headers: Content, rows: Content[]): Html {
  return html`
    <div class="rows" role="region" aria-label="${label}" tabindex="0">
      <table>
        <thead>
          <tr>${headers}</tr>
        </thead>
        <tbody>${rows.map((cells) => html`<tr>${cells}</tr>`)}</tbody>
      </table>
    </div>
  `;
}

/** A column's header, aligned as its values are. */
export function header(content: Content, numeric = false): Html {
  return html`<th scope="col" class="${numeric && "number"}">${content}</th>`;
}
