import { count } from "../../base/wording.ts";
import { exportLinks } from "../export.ts";
import { facetBox } from "../facet-view.ts";
import { type Content, type Html, html } from "../html.ts";
import { emptyState, htmlPage, type Page, pager, redirect } from "../layout.ts";
import { queryHref } from "../sql/query-page.ts";
import { withQuery } from "../urls.ts";
import type { Visit } from "../visit.ts";
import { activeChips, facetView, filterForm, suggestionChips } from "./controls.ts";
import { exportSelection } from "./export-selection.ts";
import { countFacets } from "./facets.ts";
import { applyFilterForm } from "./filters.ts";
import { grid } from "./grid.ts";
import { countRows, hasUncounted, readPage, type RowPage } from "./paging.ts";
import { Selection } from "./selection.ts";
import type { Source } from "./source.ts";

const PAGE_SIZE = 100;
/** A page does not wait for more rows than this to be counted. */
const COUNTED_AT_ONCE = 10_000;

/** Show a source's rows as the URL asks. For HTML, `frame` puts them into a page. */
export function browse(visit: Visit, source: Source, frame: (rows: Html) => Page): Response {
  const submitted = applyFilterForm(visit.query);
  if (submitted) return redirect(withQuery(visit.path, {}, submitted));
  const selection = new Selection(visit, source);
  const size = visit.amount("_size", PAGE_SIZE, visit.settings.maxRows);
  if (visit.format !== "html") return exportSelection(selection, size);
  return htmlPage(visit, frame(explorer(selection, readPage(selection, size))));
}

function explorer(selection: Selection, page: RowPage): Html {
  const { visit, source, sql, params } = selection;
  const facets = countFacets(selection).map((facet) => facetBox(facetView(visit, facet)));
  const sqlHref = queryHref(source.database, sql, params);
  return html`
    ${filterForm(selection)}
    <div class="heading">
      <div class="actions">
        <strong class="total">${rowTotal(selection)}</strong>
        ${activeChips(selection)}
      </div>
      <div class="actions">
        <a class="button" href="${sqlHref}">Edit as SQL</a>
        ${exportLinks(visit, { _size: null })}
      </div>
    </div>
    ${suggestionChips(selection)}
    <div class="${facets.length > 0 && "faceted"}">
      ${facets.length > 0 && html`<aside aria-label="Facets">${facets}</aside>`}
      <div class="stack">
        ${page.rows.length > 0 ? grid(selection, page) : noRows(selection)}
        ${pager(visit, page.next)}
      </div>
    </div>
  `;
}

/** static/site.js turns the link into the number. */
function rowTotal(selection: Selection): Content {
  const { visit } = selection;
  const wanted = !visit.flag("_nocount");
  if (wanted && !visit.flag("_count") && hasUncounted(selection, COUNTED_AT_ONCE)) {
    const href = visit.link({ _count: 1, _next: visit.query.get("_next") });
    const json = visit.link({ _size: 0, _nofacet: 1, _shape: null, _nl: null }, "json");
    return html`<a href="${href}" data-count="${json}">Over ${count(COUNTED_AT_ONCE, "row")}</a>`;
  }
  const total = wanted ? countRows(selection) : undefined;
  return total === undefined ? "Rows not counted" : count(total, "row");
}

function noRows({ isNarrowed }: Selection): Content {
  return isNarrowed
    ? emptyState("No rows match", "Take away a filter above, or search for less.")
    : emptyState("No rows here", "This page shows the data as it is when the page loads.");
}
