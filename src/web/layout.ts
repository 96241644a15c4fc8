// The frame around every page.
import { VERSION } from "../base/version.ts";
import { type Content, html, trusted } from "./views/html.ts";
import { htmlDocument } from "./document.ts";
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
  return `/-/static/v${VERSION}/${name}`;
}

export function htmlPage(visit: Visit, page: Page): Response {
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": contentSecurityPolicy(page.policy),
  };
  return new Response(frame(visit, page), { status: page.status, headers });
}

export function redirect(location: string): Response {
  return new Response(null, { status: 302, headers: { location } });
}

function frame(visit: Visit, { title, trail = [], body, head }: Page): string {
  return htmlDocument({
    title: [title, ...trail.map(({ label }) => label).reverse()].join(" · "),
    assetUrl,
    script: "web/browser/enhance.js",
    head,
    trail: [
      html`<a class="brand" href="/">${trusted(logo)}strata</a>`,
      trail.map(({ label, href }) => html`<a href="${href}">${label}</a>`),
    ],
    links: visit.searchable && html`<a href="/-/beta">Search</a>`,
    body,
    footer: `Served read-only by strata ${VERSION}`,
  });
}
