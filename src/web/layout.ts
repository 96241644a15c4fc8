// The frame around every page.
import { VERSION } from "../base/version.ts";
import { type Content, type Html, html, trusted } from "./html.ts";
import { contentSecurityPolicy, type Policy } from "./security.ts";
import logo from "./static/icon.svg" with { type: "text" };
import type { Visit } from "./visit.ts";

export interface Link {
  label: string;
  href: string;
}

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

/** A page's title, with a line under it and buttons beside it. */
export function heading(title: string, about?: Content, actions?: Content): Html {
  return html`
    <div class="heading">
      <div><h1>${title}</h1>${about && html`<p>${about}</p>`}</div>
      <div class="actions">${actions}</div>
    </div>
  `;
}

/** Links to the first page and to the one whose `_next` is `next`, where there are such pages. */
export function pager(visit: Visit, next: string | number | undefined): Content {
  const first = visit.query.has("_next") &&
    html`<a class="button" href="${visit.link()}">First page</a>`;
  const following = next !== undefined &&
    html`<a class="button" rel="next" href="${visit.link({ _next: next })}">Next page</a>`;
  return (first || following) &&
    html`<nav class="pager" aria-label="Pages">${first}${following}</nav>`;
}

/** The part of a list that the URL asks for, with the links to other parts. */
export function pageOf<T>(visit: Visit, all: T[], size: number): { shown: T[]; pager: Content } {
  const start = visit.amount("_next", 0, all.length);
  const next = start + size < all.length ? start + size : undefined;
  return { shown: all.slice(start, start + size), pager: pager(visit, next) };
}

/** A search box that sends its text to `action` as the parameter `name`. */
export function searchForm(action: string, name: string, prompt: string): Html {
  return html`
    <form class="search" action="${action}" role="search">
      <input type="search" name="${name}" aria-label="${prompt}" placeholder="${prompt}">
      <button class="primary">Search</button>
    </form>
  `;
}

/** What a page shows in the place of results that it does not have. */
export function emptyState(heading: string, advice: Content): Html {
  return html`
    <div class="empty">
      <h2>${heading}</h2>
      <p>${advice}</p>
    </div>
  `;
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
