// Where the pages of a published history are. They share one folder, so links are relative.
import type { SqlValue } from "../../base/value.ts";
import { extent, tabs } from "../views/history/frame.ts";
import { type HistoryFacts, type PageName, ShownHistory } from "../views/history/shown-history.ts";
import type { Content } from "../views/html.ts";
import { heading } from "../views/parts.ts";
import { type Changes, withQuery } from "../views/urls.ts";

export class PublishedHistory extends ShownHistory {
  constructor(readonly facts: HistoryFacts) {
    super();
  }

  /** A series of the visitor's choosing would need the whole history. */
  override get pages(): PageName[] {
    return super.pages.filter((page) => page !== "series");
  }

  pageHref(page: PageName, parameters: Changes = {}): string {
    return withQuery(`${page === "overview" ? "index" : page}.html`, parameters);
  }

  itemHref(item: SqlValue): string {
    return `item.html?id=${item}`;
  }

  chartHref(name: string): string {
    return `data/charts/${name}.json`;
  }

  /** Content under the heading and the tabs. */
  framed(page: PageName, content: Content): Content {
    return [heading(this.facts.title, extent(this)), tabs(this, page), content];
  }
}
