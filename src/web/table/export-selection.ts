import type { Value } from "../../base/value.ts";
import { cellText } from "../../formats/write/cell-text.ts";
import { exportRows, isLineBased } from "../export.ts";
import { CONTINUE_HEADER } from "../messages.ts";
import { countFacets } from "./facets.ts";
import { objectKey } from "./keys.ts";
import { countRows, readPage, type RowPage } from "./paging.ts";
import { Reference } from "./references.ts";
import type { Selection } from "./selection.ts";
import { sourceMembers } from "./source.ts";

/** One part of a download. The database is free for writers between parts. */
const PART_ROWS = 10_000;
const PART_BYTES = 2e6;

/** One page of rows as JSON, or all of them in the formats that can be streamed. */
export function exportSelection(selection: Selection, size: number): Response {
  const { visit, source } = selection;
  const streams = isLineBased(visit) && (visit.flag("_stream") || !visit.query.has("_size"));
  const page = streams ? readPage(selection, PART_ROWS, PART_BYTES) : readPage(selection, size);
  const nextUrl = page.next && new URL(visit.link({ _next: page.next }, visit.format), visit.url);
  const count = (): number | undefined => visit.flag("_nocount") ? undefined : countRows(selection);
  const response = exportRows(visit, {
    name: source.name,
    ...withLabels(selection, page),
    keys: source.keys.length === 0 || streams
      ? undefined
      : page.rows.map((row) => objectKey(page.pick(row, source.keys))),
    about: () => ({
      ...sourceMembers(source),
      count: count(),
      filtered_table_rows_count: count(),
      truncated: false,
      next: page.next,
      next_url: nextUrl,
      facet_results: facetResults(selection),
    }),
  });
  if (!nextUrl) return response;
  if (!streams) response.headers.set("link", `<${nextUrl}>; rel="next"`);
  else {
    // The columns are pinned, because an import may add one before the download ends.
    const rest = { _next: page.next, _header: "off", _col: selection.columns };
    response.headers.set(CONTINUE_HEADER, visit.link(rest, visit.format));
  }
  return response;
}

/** `_labels=on` and `_label=COLUMN` give foreign keys their labels. */
function withLabels(selection: Selection, page: RowPage): { columns: string[]; rows: Value[][] } {
  const { visit, source, columns } = selection;
  const wanted = visit.flag("_labels") ? columns : selection.columnsIn("_label");
  const references = columns.map((column, i) => {
    const key = wanted.includes(column) ? source.foreignKeys.get(column) : undefined;
    const reference = key && new Reference(source.database, key);
    reference?.load(page.rows.map((row) => row[i]));
    return reference;
  });
  if (!references.some(Boolean)) {
    return { columns, rows: page.rows.map((row) => row.slice(0, columns.length)) };
  }
  const isCsv = visit.format === "csv";
  return {
    columns: columns.flatMap((name, i) => references[i] && isCsv ? [name, `${name}_label`] : name),
    rows: page.rows.map((row) =>
      references.flatMap((reference, i): Value[] => {
        if (!reference) return [row[i]];
        const [value, label] = [row[i], reference.label(row[i])];
        if (isCsv) return [value, label];
        return [
          value === null ? null : new Map([["value", value], ["label", label ?? cellText(value)]]),
        ];
      })
    ),
  };
}

function facetResults(selection: Selection): Map<string, unknown> {
  return new Map(
    countFacets(selection).map(({ title, choices, truncated }) => [title, {
      results: choices?.map(({ href, ...choice }) => ({
        ...choice,
        toggle_url: new URL(href, selection.visit.url),
      })),
      truncated,
    }]),
  );
}
