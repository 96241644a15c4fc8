import { count } from "../../base/wording.ts";
import { exportLinks } from "../export.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { htmlPage, type Page, redirect } from "../layout.ts";
import { emptyState, pager } from "../views/parts.ts";
import { queryHref } from "../sql/query-page.ts";
import { withQuery } from "../views/urls.ts";
import type { Visit } from "../visit.ts";
import { explorer, noMatch } from "../views/table-controls.ts";
import { exportSelection } from "./export-selection.ts";
import { countFacets, suggestFacets } from "./facets.ts";
import { applyFilterForm } from "../views/filters.ts";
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
  return htmlPage(visit, frame(explored(selection, readPage(selection, size))));
}

function explored(selection: Selection, page: RowPage): Html {
  const { visit, source, sql, params } = selection;
  const sqlHref = queryHref(source.database, sql, params);
  return explorer(selection, {
    facets: countFacets(selection),
    total: rowTotal(selection),
    actions: [
      html`<a class="button" href="${sqlHref}">Edit as SQL</a>`,
      exportLinks(visit, { _size: null }),
    ],
    suggestions: suggestFacets(selection),
    rows: [
      page.rows.length > 0 ? grid(selection, page) : noRows(selection),
      pager(visit, page.next),
    ],
  });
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
    ? noMatch()
    : emptyState("No rows here", "This page shows the data as it is when the page loads.");
}
