// The HTML around every page, served or published.
import { type Content, html } from "./views/html.ts";

export interface DocumentParts {
  title: string;
  assetUrl(name: string): string;
  /** The asset that is the page's module. */
  script: string;
  /** Comes before the styles and scripts, so that it can set a policy for them. */
  head: Content;
  /** The links at the top: on the left, and on the right. */
  trail: Content;
  links: Content;
  body: Content;
  footer: Content;
}

export function htmlDocument(parts: DocumentParts): string {
  const { assetUrl } = parts;
  const page = html`
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>${parts.title}</title>
        ${parts.head}
        <link rel="icon" href="${assetUrl("icon.svg")}">
        <link rel="stylesheet" href="${assetUrl("site.css")}">
        <script src="${assetUrl("site.js")}"></script>
        <script type="module" src="${assetUrl(parts.script)}"></script>
      </head>
      <body>
        <a class="skip" href="#main">Skip to the content</a>
        <header class="top">
          <nav aria-label="Breadcrumbs">${parts.trail}</nav>
          ${parts.links}
          <button class="theme" type="button" aria-label="Switch between light and dark"></button>
        </header>
        <main id="main">${parts.body}</main>
        <footer>${parts.footer}</footer>
      </body>
    </html>
  `;
  return `<!doctype html>\n${page}`;
}
