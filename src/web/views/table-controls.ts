// The forms and links that narrow and sort rows.
import type { SqlValue } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import { cellText } from "../../formats/write/cell-text.ts";
import type { Address } from "./address.ts";
import { briefText } from "./cells.ts";
import { facetBox, type FacetChoice, type FacetView } from "./facet-view.ts";
import {
  describeFilter,
  type Filter,
  OPERATOR_LABELS,
  sameFilter,
  type Sort,
  toggled,
  withFilter,
} from "./filters.ts";
import { type Content, hiddenInputs, type Html, html } from "./html.ts";
import { emptyState, type Link } from "./parts.ts";

export const FACET_SIZE = 30;
const SUGGESTIONS_IN_SIGHT = 8;

/** What a URL asks of some rows, whether SQLite holds them or the browser does. */
export interface Asked {
  visit: Address;
  source: { columns: string[]; fullText?: object };
  /** Those that are shown. */
  columns: string[];
  filters: Filter[];
  sort: Sort | undefined;
}

export interface Facet {
  title: string;
  closeHref: string;
  /** Undefined if they could not be counted in time. */
  choices: (FacetChoice & { value: SqlValue })[] | undefined;
  truncated: boolean;
}

export interface Explorer {
  total: Content;
  actions: Content;
  facets: Facet[];
  suggestions: Link[];
  /** The table, and its pager. */
  rows: Content;
}

/** Rows, under all the ways to narrow them. */
export function explorer(asked: Asked, parts: Explorer): Html {
  const facets = parts.facets.map((facet) => facetBox(facetView(asked.visit, facet)));
  return html`
    ${filterForm(asked)}
    <div class="heading">
      <div class="actions"><strong class="total">${parts.total}</strong>${activeChips(asked)}</div>
      <div class="actions">${parts.actions}</div>
    </div>
    ${suggestionChips(parts.suggestions)}
    <div class="${facets.length > 0 && "faceted"}">
      ${facets.length > 0 && html`<aside aria-label="Facets">${facets}</aside>`}
      <div class="stack">${parts.rows}</div>
    </div>
  `;
}

export function noMatch(): Html {
  return emptyState("No rows match", "Take away a filter above, or search for less.");
}

function filterForm({ visit, source }: Asked): Html {
  const option = (value: string, label: string): Html =>
    html`<option value="${value}">${label}</option>`;
  return html`
    <form class="filters" action="${visit.path}" role="search">
      ${hiddenInputs(visit.query, (name) => name !== "_search" && name !== "_next")}
      <input type="search" name="_search" value="${visit.query.get("_search")}"
        aria-label="Search" placeholder="Search${source.fullText && " the full-text index"}">
      <select name="_filter_column" aria-label="Column to filter by">
        ${option("", "Filter by…")}${source.columns.map((column) => option(column, column))}
      </select>
      <select name="_filter_op" aria-label="Comparison">
        ${Object.entries(OPERATOR_LABELS).map(([name, label]) => option(name, label))}
      </select>
      <input name="_filter_value" aria-label="Value to compare with" placeholder="Value">
      <button class="primary">Apply</button>
    </form>
  `;
}

/** What is in force, each as a link that takes it away. */
function activeChips({ visit, filters, sort }: Asked): Content {
  const without = (name: string, value: string): string => toggled(visit, name, value, false);
  const chips = [
    ...filters.map((filter) => [describeFilter(filter), withFilter(visit, filter, false)]),
    ...[...visit.query].flatMap(([name, value]) => {
      const label = value && optionLabel(name, value);
      return label ? [[label, without(name, value)]] : [];
    }),
    ...visit.query.has("_col") ? [["some columns only", visit.link({ _col: null })]] : [],
    ...sort
      ? [[
        `sorted by ${sort.column}${sort.descending ? ", descending" : ""}`,
        visit.link({ _sort: null, _sort_desc: null }),
      ]]
      : [],
  ];
  return chips.map(([label, href]) =>
    html`<a class="chip on" href="${href}" aria-label="Remove: ${label}">${excerpt(label)} ×</a>`
  );
}

function optionLabel(name: string, value: string): string | undefined {
  if (name === "_search") return `matches “${value}”`;
  if (name.startsWith("_search_")) return `${name.slice("_search_".length)} matches “${value}”`;
  if (name === "_where") return `where ${value}`;
  if (name === "_nocol") return `${value} hidden`;
}

function suggestionChips(suggestions: Link[]): Content {
  const chips = suggestions.map(({ label, href }) =>
    html`<a class="chip" href="${href}">${label}</a>`
  );
  const rest = chips.slice(SUGGESTIONS_IN_SIGHT);
  return chips.length > 0 && html`
    <div class="actions suggested">
      <span class="muted">Facet by</span>
      ${chips.slice(0, SUGGESTIONS_IN_SIGHT)}
      ${rest.length > 0 && html`<details><summary>${rest.length} more</summary>${rest}</details>`}
    </div>
  `;
}

/** Whether a sample of a column's values, without the blank ones, would make a useful facet. */
export function suitsFacet(values: SqlValue[]): boolean {
  if (values.some((value) => value instanceof Uint8Array || `${value}`.length > 100)) return false;
  const { size } = new Set(values.map(cellText));
  return size > 1 && size <= FACET_SIZE && size <= values.length * 0.7;
}

export function facetChoice(
  { visit, filters }: Asked,
  how: Omit<Filter, "value">,
  value: SqlValue,
  count: number,
): FacetChoice & { value: SqlValue } {
  const filter: Filter = value === null
    ? { ...how, operator: "isnull", value: "1" }
    : { ...how, value: cellText(value) };
  const selected = filters.some((other) => sameFilter(other, filter));
  return {
    value,
    label: briefText(value),
    count,
    href: withFilter(visit, filter, !selected),
    selected,
  };
}

function facetView(
  visit: Address,
  { title, closeHref, choices, truncated }: Facet,
): FacetView {
  const more = visit.query.get("_facet_size") === "max"
    ? "There are more values."
    : html`<a href="${visit.link({ _facet_size: "max" })}">More values</a>`;
  const footnote = choices ? truncated && more : "Not counted within the time limit.";
  return { title, closeHref, choices: choices ?? [], footnote };
}

export function orderOf({ sort }: Asked, column: string): "ascending" | "descending" | undefined {
  if (sort?.column === column) return sort.descending ? "descending" : "ascending";
}

/** The column's name, which sorts by it, and its menu. */
export function columnTitle(asked: Asked, index: number): Html {
  const { visit, columns } = asked;
  const column = columns[index];
  const isAscending = orderOf(asked, column) === "ascending";
  const up = visit.link({ _sort: column, _sort_desc: null });
  const down = visit.link({ _sort: null, _sort_desc: column });
  const notBlank = withFilter(visit, { column, operator: "notblank", value: "1" }, true);
  const hide = html`<a href="${toggled(visit, "_nocol", column, true)}">Hide this column</a>`;
  return html`
    <a href="${isAscending ? down : up}" rel="nofollow">${column}</a>
    <button popovertarget="menu-${index}" aria-label="Actions for ${column}"></button>
    <div class="menu" id="menu-${index}" popover>
      <a href="${up}">Sort ascending</a>
      <a href="${down}">Sort descending</a>
      <a href="${toggled(visit, "_facet", column, true)}">Facet by this</a>
      <a href="${notBlank}">Only rows with a value</a>
      ${columns.length > 1 && hide}
    </div>
  `;
}
