// index.html. It is whole without scripts, and loads no data.
import { count } from "../../base/wording.ts";
import { dateText } from "../views/chart/time.ts";
import { changedAnything, extent, moment, tabs } from "../views/history/frame.ts";
import { type Overview, overviewView, SEARCH_PROMPT } from "../views/history/overview.ts";
import { type Content, hiddenInputs, type Html, html } from "../views/html.ts";
import { searchForm } from "../views/parts.ts";
import { type Site, sitePage } from "./pages.ts";
import type { PublishedHistory } from "./published-history.ts";

export function frontPage(
  site: Site,
  history: PublishedHistory,
  overview: Omit<Overview, "search" | "busiestHref">,
  itemsEver: number,
): string {
  const { title, span } = history.facts;
  const { points } = overview.log;
  const { source } = site.options;
  const description = site.options.description ??
    `Every change to ${count(itemsEver, "item")} since ${
      dateText(span[0])
    }, and the data as it was on any date.`;
  const changed = points.findLast(changedAnything) ?? points[0];
  // Where most items are long gone, a search is likelier to be for one of those.
  const scope = new URLSearchParams(points.at(-1)!.present < itemsEver * 0.9 ? { _all: "1" } : {});
  const body = html`
    <div class="masthead">
      <h1>${title}</h1>
      <p class="standfirst">${linked(description)}</p>
      <dl>
        ${source && html`
          <div>
            <dt>Source</dt>
            <dd>${linked(source)}</dd>
          </div>
        `}
        <div><dt>Last changed</dt><dd><a href="${history.commitHref(changed)}">${moment(
          changed,
        )} UTC</a></dd></div>
        <div><dt>History</dt><dd>${extent(history)}</dd></div>
      </dl>
      ${otherHistories(site, title)}
    </div>
    ${tabs(history, "overview")}
    ${overviewView(history, {
      ...overview,
      busiestHref: history.pageHref("items", { _all: 1, _sort_desc: "_versions" }),
      search: searchForm(
        history.pageHref("items"),
        "_search",
        SEARCH_PROMPT,
        hiddenInputs(scope, () => true),
      ),
    })}
    ${downloads(site, points.at(-1)!.present)}
  `;
  return sitePage(site, history, { script: "enhance", description, body });
}

/** Text whose web addresses are links. */
function linked(text: string): Content {
  return text.split(/(https?:\/\/[^\s<>"]*[^\s<>".,;)])/i)
    .map((part, i) => i % 2 ? html`<a href="${part}">${part}</a>` : part);
}

function otherHistories({ histories }: Site, title: string): Content {
  const chips = histories.map(({ label, href }) =>
    html`<a class="chip ${label === title && "on"}" href="${href}">${label}</a>`
  );
  return chips.length > 1 && html`<nav class="actions" aria-label="Histories">${chips}</nav>`;
}

function downloads({ top, database }: Site, present: number): Html {
  const card = (href: string, title: string, about: string): Html =>
    html`<a class="card download" href="${href}"><h3>${title}</h3><p class="muted">${about}</p></a>`;
  return html`
    <section id="downloads">
      <h2>Take the data</h2>
      <div class="cards">
        ${card("current.csv", "Current items", `CSV, ${count(present, "row")}`)}
        ${card("series.csv", "Totals over time", "CSV, a row for each commit")}
        ${database && card(top + database, "The whole history", "A SQLite database")}
        ${card("feed.xml", "Follow the changes", "An Atom feed, for a feed reader")}
      </div>
    </section>
  `;
}
