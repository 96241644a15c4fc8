/// <reference lib="dom" />
// The script of a published site's pages, but for the front page.
import { messageOf } from "../../../base/errors.ts";
import { PublishedHistory } from "../../publish/published-history.ts";
import { Address } from "../../views/address.ts";
import { applyFilterForm } from "../../views/filters.ts";
import { html } from "../../views/html.ts";
import { PageError } from "../../views/page-error.ts";
import { errorState } from "../../views/parts.ts";
import { withQuery } from "../../views/urls.ts";
import { enhancePage } from "../page.ts";
import { Archive } from "./archive.ts";
import { PAGES, type Rendered } from "./pages.ts";

const main = document.querySelector("main")!;
const shell = main.querySelector<HTMLElement>(".loading")!;
const name = shell.dataset.page!;
shell.querySelector(".empty")!.remove();

const path = `${name}.html`;
const submitted = applyFilterForm(new URLSearchParams(location.search));
if (submitted) history.replaceState(null, "", withQuery(path, {}, submitted));

async function render(): Promise<Rendered> {
  try {
    const archive = await Archive.open(new URL("data/", location.href));
    const address = new Address(path, new URLSearchParams(location.search));
    const history = new PublishedHistory(archive.manifest.facts);
    const page = await PAGES[name]({ address, archive, history });
    return { ...page, title: page.title && `${page.title} · ${history.facts.title}` };
  } catch (error) {
    const status = error instanceof PageError ? error.status : 503;
    const again = status === 503 ? [location.href, "Try again"] : [path, "Start this page afresh"];
    const ways = [...status === 404 ? [] : [again], ["index.html", "Front page"]];
    return {
      body: errorState(status, messageOf(error), ways.map(([href, label]) => ({ href, label }))),
    };
  }
}

const { body, title, mapData } = await render();
main.innerHTML = html`${body}`.markup;
if (title) document.title = title;
await enhancePage(mapData);
