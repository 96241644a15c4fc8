// The markup of the search page.
import { count, excerpt, grouped } from "../../base/wording.ts";
import { type Counts, type Facet, type Highlights, MARK, type Sort } from "../../search/query.ts";
import type { Row } from "../../sqlite/statement.ts";
import { facetBox } from "../views/facet-view.ts";
import { type Content, hiddenInputs, type Html, html } from "../views/html.ts";
import { emptyState, pager } from "../views/parts.ts";
import { encodeKey } from "../table/keys.ts";
import type { Visit } from "../visit.ts";

export interface Hit {
  item: Row;
  /** From the rule's template. */
  display?: Html;
  highlights?: Highlights;
}

/** All that one page shows. */
export interface Findings {
  q: string;
  sort: Sort;
  filters: Partial<Record<Facet, string>>;
  hits: Hit[];
  /** The offset of the next page, if there is one. */
  next?: number;
  /** Absent if counting took too long. */
  counts?: Counts;
  categories: Map<string, string>;
  /** The page of the table `search_index`. */
  indexHref: string;
}

const FACET_TITLES: Record<Facet, string> = {
  type: "Type",
  category: "Category",
  is_public: "Visibility",
  timestamp__date: "Date",
};
const FACET_CHOICES = 30;
const SUMMARY_LENGTH = 280;

export function searchView(visit: Visit, findings: Findings): Html {
  const facets = facetBoxes(visit, findings);
  const results = findings.hits.map((hit) => resultCard(visit, findings, hit));
  return html`
    <div class="finder stack">
      <h1>Search</h1>
      <form class="search" action="/-/beta" role="search">
        <input type="search" name="q" id="q" value="${findings.q}" aria-label="Search terms"
          placeholder="Search everything">
        ${hiddenInputs(visit.query, (name) => name === "sort" || name in findings.filters)}
        <button class="primary">Search</button>
      </form>
      ${summary(visit, findings)}
      <div class="${facets.length > 0 && "faceted"}">
        ${facets.length > 0 && html`<aside aria-label="Facets">${facets}</aside>`}
        <div class="results">
          ${results.length > 0 ? results : nothingFound(findings)} ${pager(visit, findings.next)}
        </div>
      </div>
    </div>
  `;
}

function labelOf(facet: Facet, value: string, { categories }: Findings): string {
  if (facet === "category") return categories.get(value) ?? value;
  if (facet === "is_public" && /^[01]$/.test(value)) return value === "1" ? "public" : "private";
  return value;
}

function summary(visit: Visit, findings: Findings): Html {
  const { q, sort, counts, filters } = findings;
  const chips = Object.entries(filters).map(([facet, value]) => {
    const label = excerpt(labelOf(facet as Facet, value, findings));
    const href = visit.link({ [facet]: null });
    return html`<a class="chip on" href="${href}" aria-label="Remove: ${label}">${label} ×</a>`;
  });
  const sorts = [...q ? ["relevance"] : [], "newest", "oldest"].map((name) => {
    if (name === sort) return html`<strong class="chip on" aria-current="true">${name}</strong>`;
    const href = visit.link({ sort: name === "relevance" ? null : name });
    return html`<a class="chip" href="${href}">${name}</a>`;
  });
  const total = counts ? count(counts.total, "result") : "Too many results to count in time";
  return html`
    <div class="heading">
      <p class="actions"><strong role="status">${total}</strong>${chips}</p>
      ${findings.hits.length > 0 &&
        html`<nav class="actions" aria-label="Order"><span class="muted">Sort by</span>${sorts}</nav>`}
    </div>
  `;
}

function facetBoxes(visit: Visit, findings: Findings): Html[] {
  return Object.entries(findings.counts?.facets ?? {}).flatMap(([name, values]) => {
    const facet = name as Facet;
    const selected = facet in findings.filters;
    const choices = values.slice(0, FACET_CHOICES).map(({ value, count }) => ({
      label: labelOf(facet, value, findings),
      count,
      selected,
      href: visit.link({ [facet]: selected ? null : value }),
    }));
    const more = values.length - choices.length;
    const footnote = more > 0 && `and ${grouped(more)} more`;
    return choices.length > 0 ? [facetBox({ title: FACET_TITLES[facet], choices, footnote })] : [];
  });
}

function resultCard(visit: Visit, findings: Findings, { item, display, highlights }: Hit): Html {
  const href = `${findings.indexHref}/${encodeKey([item.type, item.key])}`;
  const title = highlights?.title || `${item.title ?? ""}` || `${item.key}`;
  const text = highlights?.snippet ?? excerpt(`${item.search_1 ?? ""}`, SUMMARY_LENGTH);
  const plain = html`
    <h2><a href="${href}">${marked(title)}</a></h2>
    ${text && html`<p>${marked(text)}</p>`}
  `;
  const when = `${item.timestamp ?? ""}`.replace(/^([\d-]{10})[T ](\d\d:\d\d).*/, "$1 $2");
  const category = item.category !== null && labelOf("category", `${item.category}`, findings);
  return html`
    <article class="result card" data-table-key="${`${item.type}:${item.key}`}">
      ${display ?? plain}
      <p class="about">
        <a href="${visit.link({ type: `${item.type}` })}">${`${item.type}`}</a>
        ${[when, category].map((fact) => fact && html`<span>${fact}</span>`)}
      </p>
    </article>
  `;
}

function marked(text: string): Content {
  return text.split(MARK).map((part, i) => i % 2 ? html`<mark>${part}</mark>` : part);
}

function nothingFound({ q, filters, counts }: Findings): Html {
  if (counts?.total) return emptyState("No more results", "This page is past the last one.");
  if (Object.keys(filters).length > 0) {
    return emptyState("Nothing matches", "Take away a filter above, or search for less.");
  }
  return q
    ? emptyState("Nothing matches", "Try fewer words, or end one with * to match its beginning.")
    : emptyState("The index is empty", "The rules of its config selected no rows.");
}
