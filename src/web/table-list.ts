// A database's tables and views, as the pages that list them need them.
import { count } from "../base/wording.ts";
import { quoteName } from "../sqlite/quote.ts";
import { columnNames, ordinaryTableNames, schemaObjects } from "../tables/introspect.ts";
import { type Content, html } from "./views/html.ts";
import type { ServedDatabase } from "./served-database.ts";
import { tableHref } from "./table/source.ts";

/** Of the time limit, for counting the rows of all of a database's tables. */
const COUNTS_SHARE = 0.3;
const COLUMNS_IN_CARD = 40;

export interface TableSummary {
  name: string;
  type: string;
  /** It holds the bookkeeping of SQLite, of an index or of strata. */
  hidden: boolean;
  columns: string[];
  /** Undefined for a view, and where counting took too long. */
  count?: number;
}

/** strata's own bookkeeping, which pages do not point to. */
export function isPrivate(table: string): boolean {
  return table.startsWith("_strata");
}

/** In the order of their names. */
export function tableSummaries(database: ServedDatabase): TableSummary[] {
  const deadline = performance.now() + database.allowance(COUNTS_SHARE);
  return database.remember("tables", () => describeTables(database)).map((table) => {
    if (table.type !== "table" || table.hidden) return table;
    const sql = `select count(*) from ${quoteName(table.name)}`;
    const counted = (): number | undefined => database.connection.value<number>(sql);
    const count = database.optional(
      deadline - performance.now(),
      () => database.remember(sql, counted),
    );
    return { ...table, count };
  });
}

function describeTables(database: ServedDatabase): TableSummary[] {
  const { connection } = database;
  const ordinary = new Set(ordinaryTableNames(connection));
  return schemaObjects(connection)
    .filter(({ type }) => type === "table" || type === "view")
    .map(({ name, type }) => ({
      name,
      type,
      hidden: name.startsWith("_") || (type === "table" && !ordinary.has(name)),
      columns: database.unlessBroken(() => columnNames(connection, name)) ?? [],
    }))
    .sort((a, b) => a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1);
}

/** `7 tables, 4 views` */
export function contents(tables: TableSummary[]): string {
  const views = tables.filter(({ type }) => type === "view").length;
  return count(tables.length - views, "table") + (views > 0 ? `, ${count(views, "view")}` : "");
}

export function tableCards(database: ServedDatabase, tables: TableSummary[]): Content {
  const cards = tables.map((table) => {
    const size = table.count === undefined ? table.type : count(table.count, "row");
    return html`
      <a class="card table-card" href="${tableHref(database, table.name)}">
        <h3><span>${table.name}</span> <small>${size}</small></h3>
        <p>${table.columns.slice(0, COLUMNS_IN_CARD).join(", ")}</p>
      </a>
    `;
  });
  return cards.length > 0 && html`<div class="cards">${cards}</div>`;
}
