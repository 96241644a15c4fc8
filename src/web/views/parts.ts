// Pieces that many pages have.
import type { Address } from "./address.ts";
import { type Content, type Html, html } from "./html.ts";

export interface Link {
  label: string;
  href: string;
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
export function pager(address: Address, next: string | number | undefined): Content {
  const first = address.query.has("_next") &&
    html`<a class="button" href="${address.link()}">First page</a>`;
  const following = next !== undefined &&
    html`<a class="button" rel="next" href="${address.link({ _next: next })}">Next page</a>`;
  return (first || following) &&
    html`<nav class="pager" aria-label="Pages">${first}${following}</nav>`;
}

/** The part of a list that the URL asks for, with the links to other parts. */
export function pageOf<T>(
  address: Address,
  all: T[],
  size: number,
): { shown: T[]; pager: Content } {
  const start = address.amount("_next", 0, all.length);
  const next = start + size < all.length ? start + size : undefined;
  return { shown: all.slice(start, start + size), pager: pager(address, next) };
}

/** A search box that sends its text to `action` as the parameter `name`. */
export function searchForm(action: string, name: string, prompt: string, hidden?: Content): Html {
  return html`
    <form class="search" action="${action}" role="search">
      ${hidden}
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

const ERROR_TITLES: Record<number, string> = {
  400: "That did not work",
  403: "Not allowed",
  404: "Not found",
  503: "Not available just now",
};

export function errorTitle(status: number): string {
  return ERROR_TITLES[status] ?? "Something went wrong";
}

/** A whole page's content: what went wrong, and the ways on. */
export function errorState(status: number, message: string, ways: Link[]): Html {
  const buttons = ways.map(({ label, href }) =>
    html`<a class="button" href="${href}">${label}</a>`
  );
  return html`
    <div class="empty">
      <p class="eyebrow">Error ${status}</p>
      <h1>${errorTitle(status)}</h1>
      <p role="alert">${message}</p>
      <p class="actions">${buttons}</p>
    </div>
  `;
}
