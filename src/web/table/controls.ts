// The forms and links that narrow a selection.
import { excerpt } from "../../base/wording.ts";
import type { FacetView } from "../facet-view.ts";
import { type Content, hiddenInputs, type Html, html } from "../html.ts";
import type { Visit } from "../visit.ts";
import { type Facet, suggestFacets, toggled, withFilter } from "./facets.ts";
import { describeFilter, OPERATORS } from "./filters.ts";
import type { Selection } from "./selection.ts";

const SUGGESTIONS_IN_SIGHT = 8;

export function filterForm({ visit, source }: Selection): Html {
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
        ${Array.from(OPERATORS, ([name, { label }]) => option(name, label))}
      </select>
      <input name="_filter_value" aria-label="Value to compare with" placeholder="Value">
      <button class="primary">Apply</button>
    </form>
  `;
}

/** What is in force, each as a link that takes it away. */
export function activeChips({ visit, filters, sort }: Selection): Content {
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

export function suggestionChips(selection: Selection): Content {
  const chips = suggestFacets(selection).map(({ label, href }) =>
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

export function facetView(
  visit: Visit,
  { title, closeHref, choices, truncated }: Facet,
): FacetView {
  const more = visit.query.get("_facet_size") === "max"
    ? "There are more values."
    : html`<a href="${visit.link({ _facet_size: "max" })}">More values</a>`;
  const footnote = choices ? truncated && more : "Not counted within the time limit.";
  return { title, closeHref, choices: choices ?? [], footnote };
}
