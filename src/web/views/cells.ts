// Values in HTML. Whatever they hold, they stay text.
import { type SqlValue, WholeFloat } from "../../base/value.ts";
import { count, excerpt } from "../../base/wording.ts";
import { cellText } from "../../formats/write/cell-text.ts";
import { type Content, type Html, html } from "./html.ts";

const WEB_ADDRESS = /^https?:\/\/[^\s<>"]+$/i;
const SHORT = 80;
/** The most text that a cell of a table unfolds to. */
const UNFOLDED = 10_000;

export function isNumber(value: unknown): value is number | bigint | WholeFloat {
  return typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat;
}

/** CSV files hold their numbers as text. A leading zero marks a code, and not an amount. */
const DECIMAL = /^[-+]?(0|[1-9]\d*|[1-9]\d{0,2}(,\d{3})+|(?=\.))(\.\d+)?(e[-+]\d+)?$/i;

/** A number, or text that spells one. */
export function toNumber(value: SqlValue): number | null {
  if (typeof value !== "string") return isNumber(value) ? Number(value) : null;
  const text = value.trim();
  return DECIMAL.test(text) ? Number(text.replaceAll(",", "")) : null;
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
export function foldedValue(value: SqlValue, length = SHORT, most = UNFOLDED): Content {
  if (typeof value !== "string" || value.length <= length || WEB_ADDRESS.test(value)) {
    return shownValue(value, length);
  }
  return fold(excerpt(value, length), value, most);
}

/** Something brief that opens to show a text. */
export function fold(brief: Content, text: string, most = UNFOLDED): Html {
  const all = excerpt(text, most);
  return html`<details class="fold"><summary><span>${brief}</span></summary>${all}</details>`;
}

export interface TableColumn<Row> {
  title: Content;
  numeric?: boolean;
  order?: "ascending" | "descending";
  content(row: Row): Content;
}

/** A column that shows a value of each row in its usual form. */
export function valueColumn<Row>(
  title: Content,
  rows: Row[],
  valueOf: (row: Row) => SqlValue,
  show: (value: SqlValue) => Content = foldedValue,
): TableColumn<Row> {
  const numeric = rows.some((row) => isNumber(valueOf(row)));
  return { title, numeric, content: (row) => show(valueOf(row)) };
}

/** A table that scrolls sideways, by keyboard too. */
export function dataTable<Row>(label: string, rows: Row[], columns: TableColumn<Row>[]): Html {
  const headers = columns.map(({ title, numeric, order = "none" }) =>
    html`<th scope="col" aria-sort="${order}" class="${numeric && "number"}">${title}</th>`
  );
  const cells = (row: Row): Html[] =>
    columns.map(({ numeric, content }) =>
      numeric ? html`<td class="number">${content(row)}</td>` : html`<td>${content(row)}</td>`
    );
  return html`
    <div class="rows" role="region" aria-label="${label}" tabindex="0">
      <table>
        <thead>
          <tr>${headers}</tr>
        </thead>
        <tbody>${rows.map((row) => html`<tr>${cells(row)}</tr>`)}</tbody>
      </table>
    </div>
  `;
}
