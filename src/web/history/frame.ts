// What the pages of one history share.
import { count, grouped } from "../../base/wording.ts";
import type { Point } from "../../history/travel/points.ts";
import { dateText, timeText } from "../views/chart/time.ts";
import { type Content, type Html, html } from "../views/html.ts";
import type { Page } from "../layout.ts";
import { heading } from "../views/parts.ts";
import type { ServedHistory } from "./histories.ts";

const TABS = {
  "": "Overview",
  "/items": "Items",
  "/as-of": "As of",
  "/diff": "Compare",
  "/commits": "Commits",
};

export const CHANGE_KINDS = ["added", "changed", "removed"] as const;
export type ChangeKind = typeof CHANGE_KINDS[number];

export function historyFrame(
  history: ServedHistory,
  tab: keyof typeof TABS,
  content: Content,
): Page {
  const { database, title, href, tracksItems } = history;
  const tabs = Object.entries(TABS)
    .filter(([path]) => tracksItems || (path !== "/items" && path !== "/diff"))
    .map(([path, label]) =>
      html`<a href="${href + path}" aria-current="${path === tab ? "page" : "false"}">${label}</a>`
    );
  return {
    title: `${TABS[tab]} · ${title}`,
    trail: [database.link],
    body: [
      heading(title, `${extent(history)} · stored in the table “${history.name}”`),
      html`<nav class="tabs" aria-label="Views of this history">${tabs}</nav>`,
      content,
    ],
  };
}

/** `190 commits, 27 Dec 2012 to 3 Mar 2024` */
export function extent({ log: { times } }: ServedHistory): string {
  const dates = new Set([times[0], times.at(-1)!].map(dateText));
  return `${count(times.length, "commit")}, ${[...dates].join(" to ")}`;
}

export function changedAnything(point: Point): boolean {
  return CHANGE_KINDS.some((kind) => point[kind] > 0);
}

export function moment({ at }: Point): Html {
  return html`<time datetime="${at}">${timeText(Date.parse(at))}</time>`;
}

export function commitLink(history: ServedHistory, point: Point): Html {
  return html`<a href="${history.commitHref(point)}"><code>${point.hash.slice(0, 7)}</code></a>`;
}

/** What a commit did. */
export function tally(counts: Record<ChangeKind, number>): Content {
  const kinds = CHANGE_KINDS.filter((kind) => counts[kind] > 0);
  if (kinds.length === 0) return html`<span class="absent">no change</span>`;
  return kinds.map((kind) =>
    html`<span class="badge ${kind}">${grouped(counts[kind])} ${kind}</span>`
  );
}

/** A field for a moment in UTC. */
export function timeField(label: string, name: string, time: number): Html {
  const value = new Date(time).toISOString().slice(0, 19);
  const input =
    html`<input type="datetime-local" step="1" name="${name}" value="${value}" required>`;
  return html`<label class="field">${label} (UTC)${input}</label>`;
}

/** Links to the commits on either side of one. */
export function stepLinks(
  history: ServedHistory,
  point: Point,
  href: (point: Point) => string,
): Content {
  const links = ([[-1, "← Earlier"], [1, "Later →"]] as const).map(([steps, label]) => {
    const other = history.travel.step(point, steps);
    return other && html`<a class="button" href="${href(other)}">${label}</a>`;
  });
  return html`<span class="actions">${links}</span>`;
}
