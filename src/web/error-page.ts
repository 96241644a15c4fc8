import { StrataError } from "../base/errors.ts";
import { grouped } from "../base/wording.ts";
import { SqliteError } from "../sqlite/error.ts";
import { errorState, errorTitle } from "./views/parts.ts";
import { htmlPage } from "./layout.ts";
import { PageError } from "./views/page-error.ts";
import type { SiteSettings } from "./settings.ts";
import type { Visit } from "./visit.ts";

/** What to tell a visitor about an error. Undefined if the error is our own fault. */
export function explain(error: unknown, settings: SiteSettings): PageError | undefined {
  if (error instanceof PageError) return error;
  if (error instanceof SqliteError) return explainSqlite(error, settings);
  if (error instanceof StrataError) return new PageError(400, error.message);
}

export function readOnlyError(): PageError {
  return new PageError(
    403,
    "This site is read-only: SQL may query this database, and do nothing else.",
  );
}

export function tooBigError({ sizeLimit }: SiteSettings): PageError {
  return new PageError(
    400,
    `The result is over the size limit of ${sizeLimit / 1e6} MB. ` +
      "Ask for less, or start strata serve with a higher --size-limit.",
  );
}

/** SQLite's messages about files name their paths, which visitors are not shown. */
function explainSqlite(error: SqliteError, settings: SiteSettings): PageError {
  switch (error.code) {
    case "SQLITE_INTERRUPT":
      return new PageError(
        400,
        `The query was stopped at the time limit of ${grouped(settings.timeLimit)} ms. ` +
          "Narrow it, add an index, or start strata serve with a higher --time-limit.",
      );
    case "SQLITE_TOOBIG":
    case "SQLITE_NOMEM":
      return tooBigError(settings);
    case "SQLITE_AUTH":
      return readOnlyError();
    case "SQLITE_BUSY":
      return new PageError(503, "Another program has locked the database. Try again in a moment.");
    case "SQLITE_READONLY":
      return new PageError(
        503,
        "A write to the database was cut short. Any other strata command on the file repairs it.",
      );
    case "SQLITE_CANTOPEN":
    case "SQLITE_CORRUPT":
    case "SQLITE_FULL":
    case "SQLITE_IOERR":
    case "SQLITE_NOTADB":
      return new PageError(503, `The database cannot be read: ${error.message.split(":")[0]}.`);
    default:
      return /^not authorized/.test(error.message)
        ? readOnlyError()
        : new PageError(400, error.message);
  }
}

/** In the format that was asked for. */
export function errorPage(visit: Visit, error: unknown): Response {
  const explained = explain(error, visit.settings);
  if (!explained) visit.fault = error instanceof Error ? error.stack : `${error}`;
  const { status, message } = explained ??
    new PageError(500, "This is a bug in strata. The server's log has the details.");
  if (visit.format === "json") {
    return Response.json({ ok: false, status, error: message }, { status });
  }
  if (visit.format !== "html") return new Response(`${message}\n`, { status });
  const database = visit.databases.find(({ href }) => visit.path.startsWith(`${href}/`));
  const trail = database ? [{ label: database.name, href: database.href }] : [];
  const retry = status === 400 && visit.query.size > 0;
  const body = errorState(status, message, [
    ...retry ? [{ label: "Start this page afresh", href: visit.path }] : [],
    ...trail.map(({ label, href }) => ({ label: `Browse ${label}`, href })),
    { label: "Front page", href: "/" },
  ]);
  return htmlPage(visit, { title: errorTitle(status), trail, body, status });
}
