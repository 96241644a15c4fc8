// A history as its pages know it, whether SQLite holds it or a published site's files do.
import type { SqlValue } from "../../../base/value.ts";
import { labelOf } from "../../../history/travel/words/label.ts";
import type { Point } from "../../../history/travel/points.ts";
import type { Row } from "../../../sqlite/statement.ts";
import { briefText, foldedValue, isNumber } from "../cells.ts";
import { isoText, timeText } from "../chart/time.ts";
import { type Content, html } from "../html.ts";
import type { Changes } from "../urls.ts";

/** The columns that say where an item is: a pair of degrees, GeoJSON, or both. */
export interface PlaceColumns {
  latitude?: string;
  longitude?: string;
  geometry?: string;
}

/** Plain data, which a published site keeps as JSON. */
export interface HistoryFacts {
  /** What people know it by. */
  title: string;
  /** Its records have lives. */
  hasItems: boolean;
  ids: string[];
  /** All that it ever had. */
  columns: string[];
  /** The columns that name an item, the best first. */
  labels: string[];
  /** Those that say most about an item. */
  telling: string[];
  /** Those, and keys inside them, whose changes mean nothing. */
  noise: string[];
  /** Those that hold amounts. */
  measures: string[];
  /** The measure that sizes a map's marks, unless another is asked for. */
  size?: string;
  /** Those that hold times since 1970, with the milliseconds in their unit. */
  times: [string, number][];
  place?: PlaceColumns;
  commits: number;
  /** The times of its first and last commit. */
  span: [number, number];
}

/** Commits, oldest first, with their times on a chart. */
export interface Log {
  points: Point[];
  times: number[];
}

export const PAGE_TITLES = {
  overview: "Overview",
  items: "Items",
  map: "Map",
  "as-of": "As of",
  diff: "Compare",
  changes: "Changes",
  series: "Series",
  commits: "Commits",
};

export type PageName = keyof typeof PAGE_TITLES;

export abstract class ShownHistory {
  abstract readonly facts: HistoryFacts;
  abstract pageHref(page: PageName, parameters?: Changes): string;
  abstract itemHref(item: SqlValue): string;
  /** Where a chart's `detail` is. */
  abstract chartHref(name: string): string;

  /** Those that make sense for it. */
  get pages(): PageName[] {
    const { hasItems, place } = this.facts;
    return (Object.keys(PAGE_TITLES) as PageName[])
      .filter((page) =>
        page === "map" ? place : hasItems || !["items", "diff", "changes"].includes(page)
      );
  }

  asOfHref({ hash }: Point): string {
    return this.pageHref("as-of", { _at: shortHash(hash) });
  }

  /** The page that shows the most of what a commit did. */
  commitHref(point: Point): string {
    return this.facts.hasItems
      ? this.pageHref("diff", { to: shortHash(point.hash) })
      : this.asOfHref(point);
  }

  /** The same columns, led by the label, the telling ones and the ids. */
  arranged(columns: string[]): string[] {
    const { labels, telling, ids } = this.facts;
    const lead = [...labels, ...ids].find((column) => columns.includes(column));
    const first = [lead!, ...telling, ...ids].filter((column) => columns.includes(column));
    return [...new Set([...first, ...columns])];
  }

  /** Whether a column's values are what its items are called by, or hold that. */
  isNaming(column: string): boolean {
    const { labels, ids } = this.facts;
    return [...labels, ...ids].some((name) => name === column || name.startsWith(`${column}.`));
  }

  itemLabel(record: Row, item: SqlValue): string {
    return labelOf(this.facts, record) || `Item ${item}`;
  }

  /** The instant that a value stands for, if its column holds times since 1970. */
  timeIn(column: string, value: SqlValue): number | undefined {
    const unit = this.facts.times.find(([name]) => name === column)?.[1];
    if (!unit || !isNumber(value) && typeof value !== "string") return undefined;
    const time = Number(value) * unit;
    // Zero and -1 stand for "none".
    return time > 0 && time < 1e14 ? time : undefined;
  }

  /** A value in HTML, folded if it is longer than `length`. */
  shown(column: string, value: SqlValue, length?: number, most?: number): Content {
    const time = this.timeIn(column, value);
    if (time === undefined) return foldedValue(listText(value) ?? value, length, most);
    return html`<time datetime="${isoText(time)}Z" title="${briefText(value)}">${
      timeText(time)
    }</time>`;
  }
}

/** `Napa, Sonoma` for a JSON array of names that have no commas themselves. */
export function listText(value: SqlValue): string | undefined {
  const isList = typeof value === "string" && value.length < 1000 &&
    /^\["[^"\\,]+"(, ?"[^"\\,]+")*\]$/.test(value);
  return isList ? value.slice(2, -2).replace(/", ?"/g, ", ") : undefined;
}

/** Long enough to stay unique in a link for as long as the history grows. */
export function shortHash(hash: string): string {
  return hash.slice(0, 12);
}
