import type { SqlValue } from "../../base/value.ts";
import { count } from "../../base/wording.ts";
import { cellText } from "../../formats/write/cell-text.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { findName, foreignKeysTo } from "../../tables/introspect.ts";
import { briefText, shownValue } from "../views/cells.ts";
import { download, exportLinks, exportRows } from "../export.ts";
import { findHistory } from "../history/histories.ts";
import { type Content, html } from "../views/html.ts";
import { htmlPage } from "../layout.ts";
import { heading } from "../views/parts.ts";
import { PageError } from "../views/page-error.ts";
import { takeRows } from "../results.ts";
import type { ServedDatabase } from "../served-database.ts";
import { isPrivate } from "../table-list.ts";
import type { Visit } from "../visit.ts";
import { decodeKey, numberIn, objectKey } from "./keys.ts";
import { filteredHref, Reference } from "./references.ts";
import { labelColumn, type Source, sourceMembers, tableHref, tableSource } from "./source.ts";

type Fields = Map<string, SqlValue>;

/** Of the time limit, for counting the rows of one table that refer to this row. */
const REFERRERS_SHARE = 0.1;

export function rowPage(
  visit: Visit,
  database: ServedDatabase,
  table: string,
  key: string,
): Response {
  const source = tableSource(database, table);
  const row = findRow(visit, source, decodeKey(key));
  const { name, columns, keys } = source;
  if (visit.format === "blob") return blobResponse(visit, source, row);
  if (visit.format !== "html") {
    const values = keys.map((column) => row.get(column)!);
    return exportRows(visit, {
      ...{ name, columns, rows: [[...row.values()]], keys: [objectKey(values)] },
      about: () => ({ ...sourceMembers(source), primary_key_values: values.map(cellText) }),
    });
  }

  const identity = keys.map((column) => `${column} ${briefText(row.get(column)!)}`).join(", ");
  const label = row.get(labelColumn(source) ?? "");
  const title = label ? briefText(label) : identity;
  const history = findHistory(database, name);
  const life = history?.tracksItems &&
    html`<a class="button primary" href="${history.itemHref(row.get("_id")!)}">See its history</a>`;
  const fields = columns.map((column) =>
    html`
      <dt>${column}</dt>
      <dd>${fieldValue(visit, source, column, row.get(column)!)}</dd>
    `
  );
  return htmlPage(visit, {
    title,
    trail: [database.link, { label: name, href: tableHref(database, name) }],
    body: html`
      ${heading(title, `A row of ${name}${label ? `: ${identity}` : ""}`, [
        life,
        exportLinks(visit),
      ])}
      ${referrers(source, row)}
      <dl class="record card">${fields}</dl>
    `,
  });
}

function findRow(visit: Visit, source: Source, key: SqlValue[]): Fields {
  const { database, columns, keys, from, name } = source;
  if (key.length === keys.length) {
    // A key without a type may hold the number or the text that the URL spells.
    const numbers = key.map((value, i) =>
      typeof value === "string" && source.affinities.get(keys[i]) !== "text"
        ? numberIn(value) ?? value
        : value
    );
    const where = keys.map(quoteName).map((column) => `(${column} is ? or ${column} = ?)`);
    const sql = `select ${quoteNames(columns)} from ${from} where ${where.join(" and ")} limit 1`;
    const found = database.connection.arrays(sql, key.flatMap((value, i) => [value, numbers[i]]));
    const [row] = takeRows(found, visit.settings, 1).rows;
    if (row) return new Map(columns.map((column, i) => [column, row[i]]));
  }
  const shown = key.map((value) => briefText(value)).join(", ");
  throw new PageError(404, `"${name}" has no row with the key ${shown}.`);
}

function fieldValue(visit: Visit, source: Source, column: string, value: SqlValue): Content {
  if (value instanceof Uint8Array) {
    const href = visit.link({ _blob_column: column }, "blob");
    return html`<a href="${href}">Download ${briefText(value)}</a>`;
  }
  return Reference.of(source, column, [value])?.link(value) ?? shownValue(value);
}

function blobResponse(visit: Visit, { name }: Source, row: Fields): Response {
  const column = visit.query.get("_blob_column") ?? "";
  const value = row.get(column);
  if (!(value instanceof Uint8Array)) {
    throw new PageError(400, "_blob_column must name a column that holds a blob in this row.");
  }
  const headers = { "content-type": "application/octet-stream" };
  return download(new Response(value.slice(), { headers }), `${name}-${column}.blob`);
}

/** Links to the rows of other tables that refer to this one. */
function referrers({ database, name, columns }: Source, row: Fields): Content {
  const keys = database.remember(
    `referrers ${name}`,
    () => foreignKeysTo(database.connection, name).filter(({ table }) => !isPrivate(table)),
  );
  const links = keys.filter((key) => key.otherColumns.length === key.columns.length).map((key) => {
    const values = key.otherColumns.map((column) => row.get(findName(column, columns)!) ?? null);
    const where = key.columns.map((column) => `${quoteName(column)} = ?`).join(" and ");
    const sql = `select count(*) from ${quoteName(key.table)} where ${where}`;
    const total = database.optional(
      database.allowance(REFERRERS_SHARE),
      () => database.connection.value<number>(sql, values),
    );
    const rows = total === undefined ? "rows" : count(total, "row");
    const href = filteredHref(database, key.table, key.columns, values);
    return html`<a class="chip" href="${href}">${rows} of ${key.table} (${
      key.columns.join(", ")
    })</a>`;
  });
  return links.length > 0 &&
    html`<div class="actions"><span class="muted">Referred to by</span>${links}</div>`;
}
