// Runs the visitor's own SQL.
import { count } from "../../base/wording.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { Statement } from "../../sqlite/statement.ts";
import { columnNames, ordinaryTableNames, viewNames } from "../../tables/introspect.ts";
import { dataTable, valueColumn } from "../views/cells.ts";
import { chart } from "../views/chart/chart.ts";
import { explain, readOnlyError, tooBigError } from "../error-page.ts";
import { exportLinks, exportRows, isLineBased } from "../export.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { emptyState, heading } from "../views/parts.ts";
import { PageError } from "../views/page-error.ts";
import { measuredRows, type Results, takeRows } from "../results.ts";
import { isPrivate } from "../table-list.ts";
import type { ServedDatabase } from "../served-database.ts";
import { withQuery } from "../views/urls.ts";
import type { Visit } from "../visit.ts";
import { resultCharts } from "./result-charts.ts";

/** Of the time limit, for the list of tables under the editor. */
const SCHEMA_SHARE = 0.2;

export function queryHref(
  database: ServedDatabase,
  sql?: string,
  params?: Record<string, string>,
): string {
  return withQuery(`${database.href}/-/query`, { ...params, sql });
}

export function queryPage(visit: Visit, database: ServedDatabase): Response {
  const sql = visit.query.get("sql") ?? "";
  if (visit.format !== "html") return exportQuery(visit, database, sql);
  let parameters: string[] = [];
  let outcome: Content;
  let status = 200;
  try {
    using statement = sql.trim() === "" ? undefined : prepare(database, sql);
    parameters = [...new Set(statement?.parameterNames)];
    outcome = statement && resultsOf(visit, statement);
  } catch (error) {
    const explained = explain(error, visit.settings);
    if (!explained || explained.status >= 500) throw error;
    outcome = html`<p class="notice error" role="alert">${explained.message}</p>`;
    status = explained.status;
  }
  const about = "Read-only. :name makes a field, and a column of times with numbers makes a chart.";
  const body = [
    heading(`Query ${database.name}`, about),
    editor(visit, database, sql, parameters),
    outcome,
    schemaList(database, sql === ""),
  ];
  return htmlPage(visit, { title: "SQL", trail: [database.link], body, status });
}

function prepare(database: ServedDatabase, sql: string): Statement {
  const statement = database.connection.prepare(sql);
  statement.exact = true;
  if (statement.isReadOnly && !statement.parameterNames.includes("")) return statement;
  using refused = statement;
  throw refused.isReadOnly
    ? new PageError(400, "Give each parameter a name, such as :city, in the place of ?.")
    : readOnlyError();
}

/** A parameter that the URL does not give is the empty text. */
function run(visit: Visit, statement: Statement, maxRows: number): Results {
  statement.bind(statement.parameterNames.map((name) => visit.query.get(name) ?? ""));
  return takeRows(measuredRows(statement, visit.settings), visit.settings, maxRows);
}

/** Shapes that cannot say that rows are missing have all of them, or fail. */
function exportQuery(visit: Visit, database: ServedDatabase, sql: string): Response {
  using statement = prepare(database, sql);
  const canSay = !isLineBased(visit) && /^(objects|arrays|)$/.test(visit.query.get("_shape") ?? "");
  const { rows, more } = run(visit, statement, canSay ? visit.settings.maxRows : Infinity);
  if (more && !canSay) throw tooBigError(visit.settings);
  const columns = statement.columnNames;
  return exportRows(visit, { name: "query", columns, rows, about: () => ({ truncated: more }) });
}

function resultsOf(visit: Visit, statement: Statement): Content {
  const start = performance.now();
  const { rows, more } = run(visit, statement, visit.settings.maxRows);
  const milliseconds = Math.ceil(performance.now() - start);
  if (rows.length === 0) return emptyState("No rows", "The query ran, and nothing matched it.");
  const columns = statement.columnNames;
  const shown = columns.map((name, i) => valueColumn(name, rows, (row) => row[i]));
  const charts = resultCharts(columns, rows);
  return html`
    <div class="heading">
      <p><strong class="total">${count(rows.length, "row")}</strong>
        <span class="muted">in ${milliseconds} ms</span></p>
      <div class="actions">${exportLinks(visit)}</div>
    </div>
    ${more &&
      html`<p class="notice">These are only the first rows. Narrow the query, or take the CSV.</p>`}
    ${charts.length > 0 && html`<div class="charts">${charts.map(chart)}</div>`}
    ${dataTable("Results", rows, shown)}
  `;
}

function editor(visit: Visit, database: ServedDatabase, sql: string, parameters: string[]): Html {
  const fields = parameters.filter((name) => name !== "sql").map((name) =>
    html`<label class="field">${name}<input name="${name}" value="${
      visit.query.get(name)
    }"></label>`
  );
  // HTML drops a line break that opens a textarea.
  const text = `\n${sql}`;
  return html`
    <form class="stack editor" action="${queryHref(database)}">
      <textarea name="sql" aria-label="SQL" spellcheck="false" autocapitalize="off"
        placeholder="select …" required>${text}</textarea>
      <div class="fields">
        ${fields}
        <button class="primary" title="Ctrl+Enter">Run query</button>
      </div>
    </form>
  `;
}

function schemaList(database: ServedDatabase, open: boolean): Html {
  const { connection } = database;
  const entry = (table: string): Html => {
    const href = queryHref(database, `select * from ${quoteName(table)} limit 100`);
    const columns = database.unlessBroken(() => columnNames(connection, table));
    return html`
      <dt><a href="${href}">${table}</a></dt>
      <dd class="muted">${columns?.join(", ")}</dd>
    `;
  };
  const entries = database.optional(
    database.allowance(SCHEMA_SHARE),
    () =>
      database.remember(
        "schema list",
        () =>
          [...ordinaryTableNames(connection), ...viewNames(connection)].filter((name) =>
            !isPrivate(name)
          ).sort().map(entry),
      ),
  );
  return html`
    <details class="card" ${open && "open"}>
      <summary>Tables and columns</summary>
      <dl class="record">${entries}</dl>
    </details>
  `;
}
