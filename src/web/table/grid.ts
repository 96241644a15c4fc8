// A page of rows as an HTML table.
import type { SqlValue } from "../../base/value.ts";
import { briefText, cell, dataTable, isNumber } from "../cells.ts";
import { type Html, html } from "../html.ts";
import { toggled, withFilter } from "./facets.ts";
import type { RowPage } from "./paging.ts";
import { Reference } from "./references.ts";
import type { Selection } from "./selection.ts";

export function grid(selection: Selection, page: RowPage): Html {
  const { source, columns } = selection;
  const values = columns.map((_, i) => page.rows.map((row) => row[i]));
  const references = columns.map((column, i) =>
    source.foreignKeys.has(column) ? Reference.of(source, column, values[i]) : undefined
  );
  const linked = source.rowHref ? Math.max(0, columns.indexOf(source.linked!)) : -1;
  const rowLink = (row: SqlValue[], text: string): Html =>
    html`<a class="row-link" href="${source.rowHref!(page.pick(row, source.keys))}">${text}</a>`;
  const cellOf = (row: SqlValue[], i: number): Html => {
    const reference = references[i]?.link(row[i]);
    if (!reference) return cell(row[i], i === linked ? rowLink(row, briefText(row[i])) : undefined);
    return html`<td>${i === linked && [rowLink(row, "Row"), " · "]}${reference}</td>`;
  };
  return dataTable(
    `Rows of ${source.name}`,
    columns.map((_, i) => columnHeader(selection, i, !references[i] && values[i].some(isNumber))),
    page.rows.map((row) => columns.map((_, i) => cellOf(row, i))),
  );
}

function columnHeader({ visit, columns, sort }: Selection, index: number, numeric: boolean): Html {
  const column = columns[index];
  const order = sort?.column !== column ? "none" : sort.descending ? "descending" : "ascending";
  const up = visit.link({ _sort: column, _sort_desc: null });
  const down = visit.link({ _sort: null, _sort_desc: column });
  const notBlank = withFilter(visit, { column, operator: "notblank", value: "1" }, true);
  return html`
    <th scope="col" aria-sort="${order}" class="${numeric && "number"}">
      <a href="${order === "ascending" ? down : up}" rel="nofollow">${column}</a>
      <button popovertarget="menu-${index}" aria-label="Actions for ${column}"></button>
      <nav class="menu" id="menu-${index}" popover>
        <a href="${up}">Sort ascending</a>
        <a href="${down}">Sort descending</a>
        <a href="${toggled(visit, "_facet", column, true)}">Facet by this</a>
        <a href="${notBlank}">Only rows with a value</a>
        <a href="${toggled(visit, "_nocol", column, true)}">Hide this column</a>
      </nav>
    </th>
  `;
}
