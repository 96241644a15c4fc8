import { Hono } from "hono";
import { errorPage } from "./error-page.ts";
import { PageError } from "./page-error.ts";
import type { Visit } from "./visit.ts";

export const routes: Hono<{ Bindings: Visit }> = new Hono<{ Bindings: Visit }>({
  getPath: (_, options) => options!.env!.path,
});

routes.notFound(({ env }) =>
  errorPage(env, new PageError(404, "There is no page at this address."))
);
routes.onError((error, { env }) => errorPage(env, error));
