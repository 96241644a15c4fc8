// The commonest values of a column among the selected rows, each a link that filters by it.
import type { SqlValue } from "../../base/value.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { briefText } from "../views/cells.ts";
import { type Facet, FACET_SIZE, facetChoice, suitsFacet } from "../views/table-controls.ts";
import { takeRows } from "../results.ts";
import { arrayItemsSql } from "./filters.ts";
import { type OperatorName, toggled } from "../views/filters.ts";
import { Reference } from "./references.ts";
import type { Selection } from "./selection.ts";

const SAMPLE_ROWS = 500;
const SAMPLE_BYTES = 2e6;
const SAMPLE_SHARE = 0.2;

interface FacetKind {
  parameter: string;
  /** Follows the column's name. */
  suffix: string;
  operator: OperatorName;
  /** Selects a `value` for each time that it counts, given a select of each row's `cell`. */
  valuesSql(cells: string): string;
  /** Whether a sample of a column's values, without the blank ones, would make a useful facet. */
  suits(values: SqlValue[]): boolean;
}

const everyText = (pattern: RegExp) => (values: SqlValue[]): boolean =>
  values.length > 0 && values.every((value) => typeof value === "string" && pattern.test(value));

/** A column is suggested for the first kind that suits it. */
const KINDS: FacetKind[] = [{
  parameter: "_facet_date",
  suffix: " (date)",
  operator: "date",
  valuesSql: (cells) => `select date(cell) as value from (${cells}) where value is not null`,
  suits: everyText(/^\d{4}-\d\d-\d\d/),
}, {
  parameter: "_facet_array",
  suffix: " (array)",
  operator: "arraycontains",
  valuesSql: (cells) =>
    `select value from (select distinct n, cast(item.value as text) as value
     from (select row_number() over () as n, cell from (${cells})), ${arrayItemsSql("cell")} as item
     where item.value is not null)`,
  suits: (values) => everyText(/^\[\s*["\]]/)(values) && values.some((value) => value !== "[]"),
}, {
  parameter: "_facet",
  suffix: "",
  operator: "exact",
  valuesSql: (cells) => `select cell as value from (${cells}) where typeof(cell) <> 'blob'`,
  suits: suitsFacet,
}];

/** The facets that the URL asks for. They share one time limit. */
export function countFacets(selection: Selection): Facet[] {
  const { visit, source: { database } } = selection;
  if (visit.flag("_nofacet")) return [];
  const size = visit.amount("_facet_size", FACET_SIZE, visit.settings.maxRows);
  const deadline = performance.now() + visit.settings.timeLimit;
  return KINDS.flatMap((kind) =>
    selection.columnsIn(kind.parameter).map((column): Facet => {
      const cells = `select ${quoteName(column)} as cell ${selection.fromWhere()}`;
      const sql = `select value, count(*) from (${kind.valuesSql(cells)})
        group by 1 order by 2 desc, 1 limit ${size + 1}`;
      const counted = database.optional(deadline - performance.now(), () =>
        database.remember(
          `facet ${sql} ${selection.identity}`,
          () =>
            takeRows(
              database.connection.arrays(sql, selection.params),
              visit.settings,
              size,
              SAMPLE_BYTES,
            ),
        ));
      return {
        title: column + kind.suffix,
        closeHref: toggled(visit, kind.parameter, column, false),
        choices: counted && choicesOf(selection, kind, column, counted.rows),
        truncated: counted?.more ?? false,
      };
    })
  );
}

function choicesOf(
  selection: Selection,
  kind: FacetKind,
  column: string,
  rows: SqlValue[][],
): Facet["choices"] {
  const reference = Reference.of(selection.source, column, rows.map(([value]) => value));
  return rows.map(([value, count]) => ({
    ...facetChoice(selection, { column, operator: kind.operator }, value, count as number),
    label: briefText(reference?.label(value) ?? value),
  }));
}

/** Facets that look useful, judged by the first rows. */
export function suggestFacets(selection: Selection): { label: string; href: string }[] {
  const { visit, source: { database, columns } } = selection;
  if (visit.flag("_nofacet") || visit.flag("_nosuggest")) return [];
  const kinds = database.optional(
    database.allowance(SAMPLE_SHARE),
    () =>
      database.remember(`suggest ${selection.identity}`, () => {
        const sql = `select ${quoteNames(columns)} ${selection.fromWhere()} limit ${SAMPLE_ROWS}`;
        const sample = database.connection.arrays(sql, selection.params);
        const { rows } = takeRows(sample, visit.settings, SAMPLE_ROWS, SAMPLE_BYTES);
        return columns.map((_, i) => {
          const values = rows.map((row) => row[i]).filter((value) =>
            value !== null && value !== ""
          );
          return rows.length > 1 ? KINDS.find((kind) => kind.suits(values)) : undefined;
        });
      }),
  );
  return columns.flatMap((column, i) => {
    const kind = kinds?.[i];
    if (!kind || visit.query.has(kind.parameter, column)) return [];
    return { label: column + kind.suffix, href: toggled(visit, kind.parameter, column, true) };
  });
}
