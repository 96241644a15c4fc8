// `/-/beta`: a faceted search of the index that `strata index` builds.
import { toObject } from "../../base/plain.ts";
import {
  countItems,
  FACETS,
  findItems,
  highlightItems,
  type IndexQuery,
  type Sort,
} from "../../search/query.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { lenientQuery } from "../../tables/fts/query.ts";
import { findTable } from "../../tables/introspect.ts";
import { hasSearchIndex } from "../database-files.ts";
import { jsonResponse } from "../export.ts";
import { assetUrl, htmlPage } from "../layout.ts";
import { PageError } from "../views/page-error.ts";
import { takeRows } from "../results.ts";
import type { ServedDatabase } from "../served-database.ts";
import { tableHref } from "../table/source.ts";
import { html } from "../views/html.ts";
import type { Visit } from "../visit.ts";
import { tileSource, tileTags } from "../tiles.ts";
import { type Findings, searchView } from "./view.ts";

const MAP_SCRIPTS = html`
  <link rel="stylesheet" href="${assetUrl("leaflet.css")}">
  <script defer src="${assetUrl("leaflet.js")}"></script>
  <script type="module" src="${assetUrl("web/browser/map/result-maps.js")}"></script>
`;

const PAGE_SIZES = { search: 100, timeline: 40 };

export async function betaPage(visit: Visit): Promise<Response> {
  const { settings, format } = visit;
  if (format !== "html" && format !== "json") {
    throw new PageError(404, "Search results come as a page, or as JSON from /-/beta.json.");
  }
  // Loaded first, so that it does not count against the queries' time limit.
  const displays = format === "html" && settings.searchConfig !== undefined
    ? await (await import("./displays.ts")).Displays.of(settings, settings.searchConfig)
    : undefined;
  const findings = find(visit, indexDatabase(visit));
  if (format === "json") return jsonResponse(asJson(findings));

  const rendered = await displays?.render(findings.hits.map(({ item }) => item), findings.q) ?? [];
  const hits = findings.hits.map((hit, i) => ({ ...hit, display: rendered[i] }));
  const hasMaps = rendered.some((display) => display?.markup.includes("data-map-latitude"));
  const tiles = hasMaps && settings.tileUrl ? tileSource(settings.tileUrl) : undefined;
  return htmlPage(visit, {
    title: findings.q ? `${findings.q} · Search` : "Search",
    body: searchView(visit, { ...findings, hits }),
    head: hasMaps && [tileTags(settings), MAP_SCRIPTS],
    // Templates style their elements and show pictures from elsewhere. They can run no script.
    policy: displays && {
      "style-src": ["'unsafe-inline'"],
      "img-src": ["https:", ...tiles ? [tiles] : []],
      "media-src": ["https:"],
    },
  });
}

function indexDatabase(visit: Visit): ServedDatabase {
  for (const database of visit.databases) {
    if (hasSearchIndex(database.connection)) return database;
    database.release();
  }
  throw new PageError(
    404,
    "None of these databases has a search index. Build one with: strata index search.db CONFIG",
  );
}

function find(visit: Visit, database: ServedDatabase): Findings {
  const { connection } = database;
  const { timeLimit, maxRows } = visit.settings;
  const q = visit.query.get("q")?.trim() ?? "";
  const match = q ? lenientQuery(connection, "search_index_fts", q) : undefined;
  const filters = Object.fromEntries(
    Object.keys(FACETS).map((name) => [name, visit.query.get(name)]).filter(([, value]) => value),
  );
  const query: IndexQuery = { match, filters };
  const asked = visit.query.get("sort");
  const sort: Sort = asked === "newest" || asked === "oldest" ? asked : q ? "relevance" : "newest";
  const size = visit.amount("_size", q ? PAGE_SIZES.search : PAGE_SIZES.timeline, maxRows);
  const offset = visit.amount("_next", 0, Number.MAX_SAFE_INTEGER);

  const found = findItems(connection, query, { sort, limit: size + 1, offset });
  const { rows, more } = takeRows(found.rows, visit.settings, size);
  const shown = rows.map((row) => toObject(found.columns, row));
  const highlights = match === undefined
    ? undefined
    : database.optional(timeLimit, () => highlightItems(connection, match, shown));
  const counts = database.optional(
    timeLimit,
    () => database.remember(`search ${JSON.stringify(query)}`, () => countItems(connection, query)),
  );
  return {
    q,
    sort,
    filters,
    counts,
    hits: shown.map((item) => ({ item, highlights: highlights?.get(item.rowid) })),
    next: more && size > 0 ? offset + shown.length : undefined,
    categories: categoryNames(connection),
    indexHref: tableHref(database, "search_index"),
  };
}

function categoryNames(connection: Connection): Map<string, string> {
  if (!findTable(connection, "categories")) return new Map();
  const rows = connection.arrays("select id, name from categories");
  return new Map(rows.map(([id, name]) => [`${id}`, `${name ?? id}`]));
}

function asJson({ q, sort, counts, hits, next }: Findings): object {
  const rows = hits.map(({ item }) => item);
  return { ok: true, q, sort, count: counts?.total, rows, facets: counts?.facets, next };
}
