// The front page and a database's page: what there is to look at.
import { count } from "../base/wording.ts";
import { quoteName } from "../sqlite/quote.ts";
import { columnNames, findTable, ordinaryTableNames, schemaObjects } from "../tables/introspect.ts";
import { explain } from "./error-page.ts";
import { jsonResponse } from "./export.ts";
import { historyCard } from "./history/card.ts";
import { historiesOf } from "./history/histories.ts";
import { type Content, type Html, html } from "./html.ts";
import { emptyState, heading, htmlPage, searchForm } from "./layout.ts";
import type { ServedDatabase } from "./served-database.ts";
import { queryHref, queryPage } from "./sql/query-page.ts";
import { tableHref } from "./table/source.ts";
import type { Visit } from "./visit.ts";

const TABLES_ON_FRONT_PAGE = 12;
/** For counting the rows of all of a database's tables. */
const COUNTS_MS = 300;

interface TableSummary {
  name: string;
  type: string;
  /** It holds the bookkeeping of SQLite, of an index or of strata. */
  hidden: boolean;
  columns: string[];
  /** Undefined for a view, and where counting took too long. */
  count: number | undefined;
}

function summaries(database: ServedDatabase): TableSummary[] {
  const { connection } = database;
  const listed = database.remember("tables", () => {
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
  });
  const deadline = performance.now() + COUNTS_MS;
  const countOf = (table: string): number | undefined =>
    database.optional(
      deadline - performance.now(),
      () =>
        database.remember(`rows ${table}`, () =>
          database.unlessBroken(() =>
            connection.value<number>(`select count(*) from ${quoteName(table)}`)
          )),
    );
  return listed.map((table) => ({
    ...table,
    count: table.type === "table" && !table.hidden ? countOf(table.name) : undefined,
  }));
}

export function frontPage(visit: Visit): Response {
  // One database at a time is locked, and one that cannot be read leaves the others on show.
  const each = <T>(read: (database: ServedDatabase) => T, failed: (message: string) => T): T[] =>
    visit.databases.map((database) => {
      try {
        return read(database);
      } catch (error) {
        const explained = explain(error, visit.settings);
        if (!explained) throw error;
        return failed(explained.message);
      } finally {
        database.release();
      }
    });
  if (visit.format === "json") {
    return jsonResponse({ ok: true, databases: each<object>(describe, (error) => ({ error })) });
  }
  const searchable = each(
    ({ connection }) => Boolean(findTable(connection, "search_index")),
    () => false,
  );
  const search = searchable.includes(true) && searchForm("/-/beta", "q", "Search everything");
  const sections = each(frontSection, (message) => html`<p class="notice error">${message}</p>`);
  const about = "Browse, search and query the tables, and see how each history changed over time.";
  const body = [heading(count(visit.databases.length, "database"), about), search, sections];
  return htmlPage(visit, { title: "strata", body });
}

function frontSection(database: ServedDatabase): Html {
  const tables = summaries(database).filter(({ hidden }) => !hidden);
  const shown = tables.toSorted((a, b) => (b.count ?? -1) - (a.count ?? -1)).slice(
    0,
    TABLES_ON_FRONT_PAGE,
  );
  const rest = tables.length - shown.length;
  return html`
    <section class="database">
      <div class="heading">
        <h2><a href="${database.href}">${database.name}</a> <small>${contents(tables)}</small></h2>
        ${sqlButton(database)}
      </div>
      ${historyCards(database)}
      <div class="cards compact">${shown.map((table) => tableCard(database, table))}</div>
      ${rest > 0 && html`<p><a href="${database.href}">${rest} more</a></p>`}
    </section>
  `;
}

export function databasePage(visit: Visit, database: ServedDatabase): Response {
  if (visit.query.has("sql")) return queryPage(visit, database);
  if (visit.format === "json") return jsonResponse({ ok: true, ...describe(database) });
  const tables = summaries(database);
  const [shown, hidden] = [false, true].map((flag) =>
    tables.filter(({ hidden }) => hidden === flag)
  );
  const cards = (list: TableSummary[]): Content =>
    list.length > 0 &&
    html`<div class="cards">${list.map((table) => tableCard(database, table))}</div>`;
  const section = (title: string, content: Content): Content =>
    content && html`<section><h2>${title}</h2>${content}</section>`;
  const body = [
    heading(database.name, contents(shown), sqlButton(database)),
    section("Histories", historyCards(database)),
    section("Tables", cards(shown.filter(({ type }) => type === "table"))),
    section("Views", cards(shown.filter(({ type }) => type === "view"))),
    tables.length === 0 &&
    emptyState("No tables yet", "Load some with strata insert or strata history."),
    hidden.length > 0 && html`
      <details class="card"><summary>${count(hidden.length, "hidden table")}</summary>${cards(
        hidden,
      )}</details>
    `,
  ];
  return htmlPage(visit, { title: database.name, body });
}

function describe(database: ServedDatabase): object {
  const histories = historiesOf(database).map(({ name, href }) => ({ name, path: href }));
  return { name: database.name, path: database.href, tables: summaries(database), histories };
}

function contents(tables: TableSummary[]): string {
  const views = tables.filter(({ type }) => type === "view").length;
  return count(tables.length - views, "table") + (views > 0 ? `, ${count(views, "view")}` : "");
}

function sqlButton(database: ServedDatabase): Html {
  return html`<a class="button" href="${queryHref(database)}">Write SQL</a>`;
}

function historyCards(database: ServedDatabase): Content {
  const histories = historiesOf(database);
  return histories.length > 0 && html`<div class="charts">${histories.map(historyCard)}</div>`;
}

function tableCard(database: ServedDatabase, table: TableSummary): Html {
  const size = table.count === undefined ? table.type : count(table.count, "row");
  return html`
    <a class="card table-card" href="${tableHref(database, table.name)}">
      <h3><span>${table.name}</span> <small>${size}</small></h3>
      <p>${table.columns.slice(0, 40).join(", ")}</p>
    </a>
  `;
}
