// A page of rows as an HTML table.
import type { SqlValue } from "../../base/value.ts";
import { briefText, dataTable, type TableColumn, valueColumn } from "../cells.ts";
import { type Html, html } from "../html.ts";
import { toggled, withFilter } from "./facets.ts";
import type { RowPage } from "./paging.ts";
import { Reference } from "./references.ts";
import type { Selection } from "./selection.ts";

export function grid(selection: Selection, page: RowPage): Html {
  const columns = selection.columns.map((_, i) => gridColumn(selection, page, i));
  return dataTable(`Rows of ${selection.source.name}`, page.rows, columns);
}

function gridColumn(
  selection: Selection,
  { rows, pick }: RowPage,
  i: number,
): TableColumn<SqlValue[]> {
  const { source, columns, sort } = selection;
  const order = sort?.column !== columns[i]
    ? undefined
    : sort.descending
    ? "descending"
    : "ascending";
  const plain = valueColumn(
    columnTitle(selection, i, order === "ascending"),
    rows,
    (row) => row[i],
  );
  const reference = Reference.of(source, columns[i], rows.map((row) => row[i]));
  // When the usual column is hidden, the first one links to the rows.
  const linksToRow = source.rowHref && i === Math.max(0, columns.indexOf(source.linked!));
  const rowLink = (row: SqlValue[], text: string): Html =>
    html`<a class="row-link" href="${source.rowHref!(pick(row, source.keys))}">${text}</a>`;
  return {
    title: plain.title,
    order,
    numeric: plain.numeric && !reference,
    content(row) {
      const link = reference?.link(row[i]);
      if (!linksToRow) return link ?? plain.content(row);
      return link ? [rowLink(row, "Row"), " · ", link] : rowLink(row, briefText(row[i]));
    },
  };
}

/** The column's name, which sorts by it, and its menu. */
function columnTitle({ visit, columns }: Selection, index: number, isAscending: boolean): Html {
  const column = columns[index];
  const up = visit.link({ _sort: column, _sort_desc: null });
  const down = visit.link({ _sort: null, _sort_desc: column });
  const notBlank = withFilter(visit, { column, operator: "notblank", value: "1" }, true);
  const hide = html`<a href="${toggled(visit, "_nocol", column, true)}">Hide this column</a>`;
  return html`
    <a href="${isAscending ? down : up}" rel="nofollow">${column}</a>
    <button popovertarget="menu-${index}" aria-label="Actions for ${column}"></button>
    <nav class="menu" id="menu-${index}" popover>
      <a href="${up}">Sort ascending</a>
      <a href="${down}">Sort descending</a>
      <a href="${toggled(visit, "_facet", column, true)}">Facet by this</a>
      <a href="${notBlank}">Only rows with a value</a>
      ${columns.length > 1 && hide}
    </nav>
  `;
}
