// The frame around every page.
import { VERSION } from "../base/version.ts";
import { type Content, type Html, html, trusted } from "./views/html.ts";
import { contentSecurityPolicy, type Policy } from "./security.ts";
import logo from "./static/icon.svg" with { type: "text" };
import type { Link } from "./views/parts.ts";
import type { Visit } from "./visit.ts";

export interface Page {
  title: string;
  /** The pages above this one, from the top down, without the front page. */
  trail?: Link[];
  /** Includes the `<h1>`. */
  body: Content;
  status?: number;
  /** More for the `<head>`, such as a style sheet. */
  head?: Content;
  policy?: Policy;
}

/** The URL of an embedded file. */
export function assetUrl(name: string): string {
  return `/-/static/${name}?v=${VERSION}`;
}

export function htmlPage(visit: Visit, page: Page): Response {
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": contentSecurityPolicy(page.policy),
  };
  return new Response(`<!doctype html>\n${frame(visit, page)}`, { status: page.status, headers });
}

export function redirect(location: string): Response {
  return new Response(null, { status: 302, headers: { location } });
}

function frame(visit: Visit, { title, trail = [], body, head }: Page): Html {
  const crumbs = trail.map(({ label, href }) => html`<a href="${href}">${label}</a>`);
  const search = visit.searchable && html`<a href="/-/beta">Search</a>`;
  return html`
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>${[title, ...trail.map(({ label }) => label).reverse()].join(" · ")}</title>
        <link rel="icon" href="${assetUrl("icon.svg")}">
        <link rel="stylesheet" href="${assetUrl("site.css")}">
        <script src="${assetUrl("site.js")}"></script>
        <script type="module" src="${assetUrl("chart.js")}"></script>
        ${head}
      </head>
      <body>
        <a class="skip" href="#main">Skip to the content</a>
        <header class="top">
          <nav aria-label="Breadcrumbs">
            <a class="brand" href="/">${trusted(logo)}strata</a>${crumbs}
          </nav>
          ${search}
          <button class="theme" type="button" aria-label="Switch between light and dark"></button>
        </header>
        <main id="main">${body}</main>
        <footer>Served read-only by strata ${VERSION}</footer>
      </body>
    </html>
  `;
}
