import { count } from "../../base/wording.ts";
import { foldName } from "../../sqlite/quote.ts";
import { schemaObjects } from "../../tables/introspect.ts";
import { findHistory } from "../history/histories.ts";
import { html } from "../views/html.ts";
import { heading } from "../views/parts.ts";
import type { ServedDatabase } from "../served-database.ts";
import type { Visit } from "../visit.ts";
import { browse } from "./browse.ts";
import { tableSource } from "./source.ts";

export function tablePage(visit: Visit, database: ServedDatabase, table: string): Response {
  const source = tableSource(database, table);
  return browse(visit, source, (rows) => {
    const objects = schemaObjects(database.connection)
      .filter(({ table, sql }) => sql && foldName(table) === foldName(source.name));
    const kind = objects.some(({ type }) => type === "view") ? "View" : "Table";
    const history = findHistory(database, source.name);
    const actions = history && html`<a class="button" href="${history.href}">See its history</a>`;
    return {
      title: source.name,
      trail: [database.link],
      body: html`
        ${heading(source.name, `${kind} with ${count(source.columns.length, "column")}`, actions)}
        ${rows}
        <details class="card">
          <summary>Schema</summary>
          <pre>${objects.map(({ sql }) => `${sql};\n`)}</pre>
        </details>
      `,
    };
  });
}
