// The HTML files of a published history.
import { htmlDocument } from "../document.ts";
import { contentSecurityPolicy } from "../security.ts";
import logo from "../static/icon.svg" with { type: "text" };
import { tileSource, tileTags } from "../tiles.ts";
import { PAGE_TITLES } from "../views/history/shown-history.ts";
import { type Content, html, trusted } from "../views/html.ts";
import { emptyState, type Link } from "../views/parts.ts";
import type { Files } from "./folder.ts";
import type { PublishOptions } from "./options.ts";
import type { PublishedHistory } from "./published-history.ts";

/** The whole site, as seen from the folder of one history. */
export interface Site {
  options: PublishOptions;
  /** The way to the site's top: "" or `../../`. */
  top: string;
  /** This folder's full address, if it is known. */
  url: string | undefined;
  /** The folder of the styles and scripts, from the top. */
  assets: string;
  /** Those that the pages made by the browser all load. */
  modules: string[];
  /** The front page of each history. The first is the site's. */
  histories: Link[];
  /** The database's file, from the top, if it is included. */
  database: string | undefined;
}

export interface SitePage {
  /** Absent for the front page. */
  title?: string;
  script: string;
  description?: string;
  /** Modules to ask for at once, and not one import after another. */
  preloaded?: string[];
  body: Content;
}

export function sitePage(site: Site, { facts }: PublishedHistory, page: SitePage): string {
  const { options, top, assets, histories: [main] } = site;
  const tiles = options.tileUrl ? [tileSource(options.tileUrl)!] : [];
  // A page cannot set frame-ancestors for itself, and a published one may well be embedded.
  const policy = contentSecurityPolicy({ "img-src": tiles }).replace(/; frame-ancestors[^;]*/, "");
  const title = [page.title ?? [], facts.title].flat().join(" · ");
  const description = page.description && html`
    <meta name="description" content="${page.description}">
    <meta property="og:description" content="${page.description}">
  `;
  const assetUrl = (name: string): string => `${top}${assets}/${name}`;
  return htmlDocument({
    title,
    assetUrl,
    script: `web/browser/${page.script}.js`,
    head: html`
      <meta http-equiv="content-security-policy" content="${policy}">
      <meta property="og:title" content="${title}">
      ${description}${tileTags(options)}
      <link rel="alternate" type="application/atom+xml" title="${facts.title}" href="feed.xml">
      ${page.preloaded?.map((name) => html`<link rel="modulepreload" href="${assetUrl(name)}">`)}
    `,
    trail: [
      html`<a class="brand" href="${main.href}">${trusted(logo)}<span>${main.label}</span></a>`,
      top !== "" && html`<a href="index.html">${facts.title}</a>`,
    ],
    links: html`<a href="index.html#downloads">Download</a>`,
    body: page.body,
    footer: "Times are in UTC. Published with strata.",
  });
}

/** The pages that the browser makes. They hold no data, so new commits leave them as they are. */
export function writeShells(files: Files, site: Site, history: PublishedHistory): void {
  const pages = history.pages.filter((page) => page !== "overview")
    .map((page) => [page, PAGE_TITLES[page]]);
  const advice =
    html`It also needs a web server. The <a href="index.html">front page</a> and its downloads need neither.`;
  for (const [name, title] of [...pages, ["item", "Item"]]) {
    const body = html`
      <div class="loading" data-page="${name}">
        <h1>${title}</h1>
        <p class="muted" role="status">Loading…</p>
        ${emptyState("This page needs JavaScript", advice)}
      </div>
    `;
    const { description } = site.options;
    files.write(
      `${name}.html`,
      sitePage(site, history, {
        title,
        script: "published/app",
        preloaded: site.modules,
        description,
        body,
      }),
    );
  }
}
