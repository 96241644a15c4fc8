// Items in memory as a table, with the parameters and the controls of a table of `serve`.
import type { SqlValue } from "../../../base/value.ts";
import { count } from "../../../base/wording.ts";
import { cellText } from "../../../formats/write/cell-text.ts";
import type { Address } from "../../views/address.ts";
import { briefText, dataTable, type TableColumn, valueColumn } from "../../views/cells.ts";
import { isoText, parseInstant } from "../../views/chart/time.ts";
import {
  columnsIn,
  type Filter,
  parseFilter,
  parseSort,
  searchTerms,
  shownColumns,
  type Sort,
  toggled,
} from "../../views/filters.ts";
import type { ItemRecord } from "../../views/history/places.ts";
import type { ShownHistory } from "../../views/history/shown-history.ts";
import { type Content, type Html, html } from "../../views/html.ts";
import { pageOf } from "../../views/parts.ts";
import {
  type Asked,
  columnTitle,
  explorer,
  type Facet,
  FACET_SIZE,
  facetChoice,
  noMatch,
  orderOf,
  suitsFacet,
} from "../../views/table-controls.ts";
import { arrayItems, compareKeys, folded, keyOf, testOf } from "./matching.ts";

const PAGE_SIZE = 100;
const LARGEST_PAGE = 1000;
const SAMPLE_ROWS = 500;

export interface Records {
  /** In the order in which they are shown. */
  columns: string[];
  items: ItemRecord[];
  /** Shown if there are no items at all. */
  empty: Content;
  actions?: Content;
}

export function recordsTable(address: Address, history: ShownHistory, records: Records): Html {
  const { columns } = records;
  const asked: Asked = {
    visit: address,
    source: { columns },
    columns: shownColumns(address, columns, []),
    filters: [...address.query].flatMap(([name, value]) => parseFilter(name, value, columns) ?? []),
    sort: parseSort(address, columns),
  };
  const terms = searchTerms(folded(address.query.get("_search") ?? ""));
  const tests = asked.filters.map((filter) => recordTest(history, filter));
  if (terms.length > 0) {
    tests.push(({ record }) => {
      const text = folded(columns.map((column) => cellText(record[column])).join("\n"));
      return terms.every((term) => text.includes(term));
    });
  }
  const items = sorted(
    records.items.filter((item) => tests.every((test) => test(item))),
    asked.sort,
  );
  const { shown, pager } = pageOf(
    address,
    items,
    address.amount("_size", PAGE_SIZE, LARGEST_PAGE) || PAGE_SIZE,
  );
  const none = records.items.length > 0 ? noMatch() : records.empty;
  const sample = items.slice(0, SAMPLE_ROWS);
  const suits = (column: string): boolean =>
    !address.query.has("_facet", column) && !history.facts.times.some(([name]) =>
      name === column
    ) &&
    suitsFacet(sample.map(({ record }) => record[column]).filter((value) => (value ?? "") !== ""));
  return explorer(asked, {
    total: count(items.length, "row"),
    actions: records.actions,
    facets: columnsIn(address, "_facet", columns).map((column) => facetOf(asked, column, items)),
    suggestions: columns.filter(suits).map((label) => ({
      label,
      href: toggled(address, "_facet", label, true),
    })),
    rows: [items.length > 0 ? grid(asked, history, shown) : none, pager],
  });
}

/** A time since 1970 is compared as the time that it is shown as, unless a number was typed. */
function recordTest(history: ShownHistory, filter: Filter): (item: ItemRecord) => boolean {
  const [test, asTime] = [testOf(filter), parseInstant(filter.value) !== undefined];
  return ({ record: { [filter.column]: value } }) => {
    const time = asTime && history.timeIn(filter.column, value);
    return test(time ? isoText(time) : value);
  };
}

/** Blanks come last, in both directions. */
function sorted(items: ItemRecord[], sort: Sort | undefined): ItemRecord[] {
  if (!sort) return items;
  return items.map((item) => ({ item, key: keyOf(item.record[sort.column]) }))
    .sort((a, b) =>
      Number(a.key === "") - Number(b.key === "") ||
      compareKeys(a.key, b.key) * (sort.descending ? -1 : 1)
    )
    .map(({ item }) => item);
}

/** A JSON array counts once for each of its elements. */
function facetOf(asked: Asked, column: string, items: ItemRecord[]): Facet {
  const counts = new Map<
    string,
    { value: SqlValue; operator: Filter["operator"]; count: number }
  >();
  for (const { record: { [column]: cell } } of items) {
    const elements = typeof cell === "string" && cell.startsWith('["') ? arrayItems(cell) : [];
    const operator = elements.length > 0 ? "arraycontains" : "exact";
    for (const value of elements.length > 0 ? new Set(elements) : [cell]) {
      const key = value === null ? "" : operator + cellText(value);
      counts.set(key, { value, operator, count: (counts.get(key)?.count ?? 0) + 1 });
    }
  }
  const size = asked.visit.amount("_facet_size", FACET_SIZE, LARGEST_PAGE);
  return {
    title: column,
    closeHref: toggled(asked.visit, "_facet", column, false),
    choices: [...counts.values()].sort((a, b) => b.count - a.count).slice(0, size)
      .map(({ value, operator, count }) => facetChoice(asked, { column, operator }, value, count)),
    truncated: counts.size > size,
  };
}

function grid(asked: Asked, history: ShownHistory, items: ItemRecord[]): Html {
  const columns = asked.columns.map((column, i): TableColumn<ItemRecord> => {
    const valueOf = ({ record }: ItemRecord): SqlValue => record[column];
    const plain = valueColumn(
      columnTitle(asked, i),
      items,
      valueOf,
      (value) => history.shown(column, value),
    );
    const link = ({ item, record }: ItemRecord): Html => {
      const isLabel = (record[column] ?? "") === "" ||
        history.isNaming(column) && /^[{[]/.test(`${record[column]}`);
      const text = isLabel ? history.itemLabel(record, item) : briefText(record[column]);
      return html`<a class="row-link" href="${history.itemHref(item)}">${text}</a>`;
    };
    return { ...plain, order: orderOf(asked, column), content: i === 0 ? link : plain.content };
  });
  return dataTable(`Items of ${history.facts.title}`, items, columns);
}
