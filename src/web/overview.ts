// The front page and a database's page: what there is to look at.
import { count } from "../base/wording.ts";
import { namespaceTables } from "../history/names.ts";
import { explain } from "./error-page.ts";
import { jsonResponse } from "./export.ts";
import { historyCard } from "./history/card.ts";
import { historiesOf } from "./history/histories.ts";
import { type Content, type Html, html } from "./views/html.ts";
import { htmlPage } from "./layout.ts";
import { emptyState, heading, searchForm } from "./views/parts.ts";
import type { ServedDatabase } from "./served-database.ts";
import { queryHref, queryPage } from "./sql/query-page.ts";
import { contents, tableCards, tableSummaries } from "./table-list.ts";
import type { Visit } from "./visit.ts";

const TABLES_ON_FRONT_PAGE = 12;

export function frontPage(visit: Visit): Response {
  if (visit.format === "json") {
    const databases = readEach<object>(visit, describe, (name, error) => ({ name, error }));
    return jsonResponse({ ok: true, databases });
  }
  const sections = readEach(
    visit,
    frontSection,
    (name, error) => html`<p class="notice error"><strong>${name}</strong>: ${error}</p>`,
  );
  const body = [
    heading("Your data", "Browse it, search it, query it, and see how it changed."),
    visit.searchable && searchForm("/-/beta", "q", "Search everything"),
    sections,
  ];
  return htmlPage(visit, { title: "strata", body });
}

/** One database at a time is locked, and one that cannot be read leaves the others on show. */
function readEach<T>(
  visit: Visit,
  read: (database: ServedDatabase) => T,
  failed: (name: string, message: string) => T,
): T[] {
  return visit.databases.map((database) => {
    try {
      return read(database);
    } catch (error) {
      const explained = explain(error, visit.settings);
      if (!explained) throw error;
      return failed(database.name, explained.message);
    } finally {
      database.release();
    }
  });
}

function frontSection(database: ServedDatabase): Html {
  const tables = tableSummaries(database).filter(({ hidden }) => !hidden);
  // A history's own pages say what is in these better than their rows do.
  const machinery = historiesOf(database).flatMap(({ name }) => {
    const { version, changed, presence, detail } = namespaceTables(name);
    return ["namespaces", "commits", "columns", version, changed, presence, detail];
  });
  const shown = tables.filter(({ name }) => !machinery.includes(name))
    .sort((a, b) => (b.count ?? -1) - (a.count ?? -1))
    .slice(0, TABLES_ON_FRONT_PAGE);
  return html`
    <section class="database">
      <div class="heading">
        <h2><a href="${database.href}">${database.name}</a></h2>
        <div class="actions">
          <a class="button" href="${database.href}">${contents(tables)}</a>
          ${sqlButton(database)}
        </div>
      </div>
      ${historyCards(database)}
      ${tableCards(database, shown)}
    </section>
  `;
}

export function databasePage(visit: Visit, database: ServedDatabase): Response {
  if (visit.query.has("sql")) return queryPage(visit, database);
  if (visit.format === "json") return jsonResponse({ ok: true, ...describe(database) });
  const all = tableSummaries(database);
  const { table = [], view = [], hidden = [] } = Object.groupBy(
    all,
    (one) => one.hidden ? "hidden" : one.type,
  );
  const section = (title: string, content: Content): Content =>
    content && html`<section><h2>${title}</h2>${content}</section>`;
  const summary = html`<summary>${count(hidden.length, "hidden table")}</summary>`;
  const body = [
    heading(database.name, contents([...table, ...view]), sqlButton(database)),
    section("Histories", historyCards(database)),
    section("Tables", tableCards(database, table)),
    section("Views", tableCards(database, view)),
    hidden.length > 0 &&
    html`<details class="card">${summary}${tableCards(database, hidden)}</details>`,
    all.length === 0 &&
    emptyState("No tables yet", "Load some with strata insert or strata history."),
  ];
  return htmlPage(visit, { title: database.name, body });
}

function describe(database: ServedDatabase): object {
  const histories = historiesOf(database).map(({ name, href }) => ({ name, path: href }));
  return { name: database.name, path: database.href, tables: tableSummaries(database), histories };
}

function sqlButton(database: ServedDatabase): Html {
  return html`<a class="button" href="${queryHref(database)}">Write SQL</a>`;
}

function historyCards(database: ServedDatabase): Content {
  const histories = historiesOf(database);
  return histories.length > 0 && html`<div class="charts">${histories.map(historyCard)}</div>`;
}
