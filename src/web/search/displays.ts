// The `display` templates and `display_sql` queries of the config.
import { messageOf } from "../../base/errors.ts";
import { statOrNull } from "../../base/stat.ts";
import { applyPlugins } from "../../scripting/plugins.ts";
import { readSearchConfig, type SearchRule } from "../../search/config.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { SqliteError } from "../../sqlite/error.ts";
import { createFunction } from "../../sqlite/functions.ts";
import type { Row } from "../../sqlite/statement.ts";
import { quoteFts } from "../../tables/fts/query.ts";
import { registerFts4Bm25 } from "../../tables/fts/rank.ts";
import { explain } from "../error-page.ts";
import { type Html, html, trusted } from "../views/html.ts";
import { PageError } from "../views/page-error.ts";
import { ServedDatabase } from "../served-database.ts";
import type { SiteSettings } from "../settings.ts";
import { compileTemplate, type Template } from "./jinja.ts";
import { json } from "./python.ts";

/**
 * Sources have connections of their own. So they need not be served, and the functions that plugins
 * add to them are out of the reach of visitors' SQL.
 */
const sources = new Map<string, ServedDatabase>();
const prepared = new WeakSet<Connection>();

export class Displays {
  static #latest: { version: string; displays: Displays } | undefined;
  readonly #rules: Map<string, SearchRule>;
  readonly #settings: SiteSettings;
  readonly #templates = new Map<SearchRule, Template>();

  private constructor(rules: SearchRule[], settings: SiteSettings) {
    this.#rules = new Map(rules.map((rule) => [rule.type, rule]));
    this.#settings = settings;
  }

  /** The config as it is now, so that a change to a template shows on the next reload. */
  static async of(settings: SiteSettings, path: string): Promise<Displays> {
    const file = statOrNull(path);
    const version = `${file?.mtime?.getTime()} ${file?.size}`;
    if (Displays.#latest?.version !== version) {
      const rules = await readSearchConfig(path).catch((error) => {
        throw failure("The config of the search page cannot be read", error, settings);
      });
      Displays.#latest = { version, displays: new Displays(rules, settings) };
    }
    return Displays.#latest.displays;
  }

  /** The markup of each item, or undefined for one whose rule has no template. */
  async render(items: readonly Row[], q: string): Promise<(Html | undefined)[]> {
    const rendered: (Html | undefined)[] = [];
    try {
      for (const item of items) {
        const rule = this.#rules.get(`${item.type}`);
        rendered.push(rule?.display ? await this.#renderOne(rule, item, q) : undefined);
      }
      return rendered;
    } finally {
      for (const source of sources.values()) source.release();
    }
  }

  async #renderOne(rule: SearchRule, item: Row, q: string): Promise<Html> {
    const context = { ...item, q, display: {} };
    try {
      if (rule.displaySql) {
        const connection = await this.#connect(rule);
        context.display = displayRow(connection, rule.displaySql, { key: item.key, q }) ?? {};
      }
      if (!this.#templates.has(rule)) this.#templates.set(rule, compileTemplate(rule.display!));
      return trusted(this.#templates.get(rule)!(context));
    } catch (error) {
      if (!this.#settings.templateDebug) {
        throw failure(`The display of ${rule.type} failed`, error, this.#settings);
      }
      return debugView(rule, context, reasonFor(error, this.#settings));
    }
  }

  async #connect({ database, path }: SearchRule): Promise<Connection> {
    const fileName = (whole: string): string => whole.replace(/^.*[/\\]/, "");
    // The site may have been started in another folder than the index was built in.
    const served = this.#settings.databases.find((file) => fileName(file.path) === fileName(path));
    if (!statOrNull(path) && served) path = served.path;
    if (!sources.has(path)) {
      sources.set(path, new ServedDatabase({ name: database, path }, this.#settings));
    }
    const { connection } = sources.get(path)!;
    if (!prepared.has(connection)) {
      prepared.add(connection);
      createFunction(connection, "escape_fts", (query) => quoteFts(`${query ?? ""}`), { arity: 1 });
      registerFts4Bm25(connection);
      // `serve` has named the broken ones as it started.
      await applyPlugins(connection);
    }
    return connection;
  }
}

/** The SQL may search for `:q` itself, and must then not fail on punctuation either. */
function displayRow(connection: Connection, sql: string, params: Row): Row | undefined {
  try {
    return connection.get(sql, params);
  } catch (error) {
    if (!(error instanceof SqliteError && error.code === "SQLITE_ERROR")) throw error;
    return connection.get(sql, { ...params, q: quoteFts(`${params.q}`) });
  }
}

function reasonFor(error: unknown, settings: SiteSettings): string {
  return messageOf(explain(error, settings) ?? error).replace(/^\(display\)\s*/, "");
}

/** The reason may quote the config or the data, which only the site's owner should see. */
function failure(what: string, error: unknown, settings: SiteSettings): PageError {
  const detail = settings.templateDebug
    ? `: ${reasonFor(error, settings)}`
    : ". Start strata serve with --template-debug to see why.";
  return new PageError(500, what + detail);
}

function debugView(rule: SearchRule, context: object, reason: string): Html {
  const parts = [
    ["Values", json.dumps(context, { indent: 2, ensure_ascii: false })],
    ["display", rule.display],
    ["display_sql", rule.displaySql],
  ];
  return html`
    <p class="notice error" role="alert">${reason}</p>
    ${parts.map(([label, text]) =>
      text && html`
        <h3>${label}</h3>
        <pre>${text}</pre>
      `
    )}
  `;
}
