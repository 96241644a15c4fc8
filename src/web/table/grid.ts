// A page of rows as an HTML table.
import type { SqlValue } from "../../base/value.ts";
import { briefText, dataTable, type TableColumn, valueColumn } from "../views/cells.ts";
import { type Html, html } from "../views/html.ts";
import { columnTitle, orderOf } from "../views/table-controls.ts";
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
  const { source, columns } = selection;
  const plain = valueColumn(
    columnTitle(selection, i),
    rows,
    (row) => row[i],
    source.shown?.bind(source, columns[i]),
  );
  const reference = Reference.of(source, columns[i], rows.map((row) => row[i]));
  // When the usual column is hidden, the first one links to the rows.
  const linksToRow = source.rowHref && i === Math.max(0, columns.indexOf(source.linked!));
  const rowLink = (row: SqlValue[], text: string): Html =>
    html`<a class="row-link" href="${source.rowHref!(pick(row, source.keys))}">${text}</a>`;
  return {
    title: plain.title,
    order: orderOf(selection, columns[i]),
    numeric: plain.numeric && !reference,
    content(row) {
      const link = reference?.link(row[i]);
      if (!linksToRow) return link ?? plain.content(row);
      return link ? [rowLink(row, "Row"), " · ", link] : rowLink(row, briefText(row[i]));
    },
  };
}
