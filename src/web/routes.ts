import { Hono } from "hono";
import { errorPage } from "./error-page.ts";
import { changesPage } from "./history/changes-page.ts";
import { commitsPage } from "./history/commits-page.ts";
import { diffPage } from "./history/diff-page.ts";
import { requireHistory, type ServedHistory } from "./history/histories.ts";
import { itemPage } from "./history/item-page.ts";
import { mapPage } from "./history/map-page.ts";
import { asOfPage, itemsPage } from "./table/history-record-pages.ts";
import { seriesPage } from "./history/series-page.ts";
import { summaryPage } from "./history/summary-page.ts";
import { assetUrl, redirect } from "./layout.ts";
import { databasePage, frontPage } from "./overview.ts";
import { PageError } from "./views/page-error.ts";
import type { ServedDatabase } from "./served-database.ts";
import { queryPage } from "./sql/query-page.ts";
import { rowPage } from "./table/row-page.ts";
import { tablePage } from "./table/table-page.ts";
import { decodeSegment } from "./views/urls.ts";
import type { Visit } from "./visit.ts";

export const routes: Hono<{ Bindings: Visit }> = new Hono<{ Bindings: Visit }>({
  getPath: (_, options) => options!.env!.path,
});

/** The name in a part of the path. Hono's own parameters would decode percent signs twice. */
function name(visit: Visit, index: number): string {
  return decodeSegment(visit.segment(index));
}

function inDatabase(
  path: string,
  page: (visit: Visit, database: ServedDatabase) => Response,
): void {
  routes.get(`/:database${path}`, ({ env }) => page(env, env.database(name(env, 0))));
}

function inHistory(path: string, page: (visit: Visit, history: ServedHistory) => Response): void {
  inDatabase(
    `/-/history/:namespace${path}`,
    (visit, database) => page(visit, requireHistory(database, name(visit, 3))),
  );
}

routes.get("/", ({ env }) => frontPage(env));
routes.get("/favicon.ico", () => redirect(assetUrl("icon.svg")));
routes.get("/-/beta", async ({ env }) => (await import("./search/page.ts")).betaPage(env));
routes.get("/-/*", (context) => context.notFound());
inDatabase("", databasePage);
inDatabase("/-/query", queryPage);
inHistory("", summaryPage);
inHistory("/items", itemsPage);
inHistory("/items/:item", (visit, history) => itemPage(visit, history, name(visit, 5)));
inHistory("/map", mapPage);
inHistory("/as-of", asOfPage);
inHistory("/diff", diffPage);
inHistory("/changes", changesPage);
inHistory("/series", seriesPage);
inHistory("/commits", commitsPage);
inDatabase("/:table", (visit, database) => tablePage(visit, database, name(visit, 1)));
inDatabase(
  "/:table/:key",
  (visit, database) => rowPage(visit, database, name(visit, 1), visit.segment(2)),
);

routes.notFound(({ env }) =>
  errorPage(env, new PageError(404, "There is no page at this address."))
);
routes.onError((error, { env }) => errorPage(env, error));
