import { grouped } from "../../base/wording.ts";
import { type Content, type Html, html } from "./html.ts";

export interface FacetChoice {
  label: string;
  count: number;
  /** The page with this choice switched on, or off if it is selected. */
  href: string;
  selected: boolean;
}

export interface FacetView {
  title: string;
  choices: FacetChoice[];
  /** The page without this facet. */
  closeHref?: string;
  /** Shown under the choices. */
  footnote?: Content;
}

/** One facet's box. Boxes go in `<div class="faceted"><aside>boxes</aside><div>results</div></div>`. */
export function facetBox({ title, choices, closeHref, footnote }: FacetView): Html {
  const close = closeHref &&
    html`<a href="${closeHref}" aria-label="Close the facet ${title}">×</a>`;
  return html`
    <section class="facet card">
      <h2><span>${title}</span>${close}</h2>
      <ul>${choices.map(choiceItem)}</ul>
      ${footnote && html`<p class="muted">${footnote}</p>`}
    </section>
  `;
}

function choiceItem({ label, count, href, selected }: FacetChoice): Html {
  const text = html`<span>${label}</span> <small>${grouped(count)}</small>`;
  return html`<li><a href="${href}" aria-current="${`${selected}`}">${text}</a></li>`;
}
