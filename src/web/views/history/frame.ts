// What the pages of one history share.
import { count, grouped } from "../../../base/wording.ts";
import type { Point } from "../../../history/travel/points.ts";
import { dateText, isoText, timeText } from "../chart/time.ts";
import { type Content, type Html, html } from "../html.ts";
import { type Log, PAGE_TITLES, type PageName, type ShownHistory } from "./shown-history.ts";

export const CHANGE_KINDS = ["added", "changed", "removed"] as const;
export type ChangeKind = typeof CHANGE_KINDS[number];

/** The colour of each kind of event. */
export const EVENT_KINDS: Record<ChangeKind | "returned", ChangeKind> = {
  added: "added",
  returned: "added",
  changed: "changed",
  removed: "removed",
};

export function tabs(history: ShownHistory, current: PageName | undefined): Html {
  const links = history.pages.map((page) =>
    html`<a href="${history.pageHref(page)}" aria-current="${
      page === current ? "page" : "false"
    }">${PAGE_TITLES[page]}</a>`
  );
  return html`<nav class="tabs" aria-label="Views of this history">${links}</nav>`;
}

/** `190 commits, 27 Dec 2012 to 3 Mar 2024` */
export function extent({ facts: { commits, span } }: ShownHistory): string {
  return `${count(commits, "commit")}, ${[...new Set(span.map(dateText))].join(" to ")}`;
}

export function changedAnything(point: Point): boolean {
  return CHANGE_KINDS.some((kind) => point[kind] > 0);
}

export function moment({ at }: Point): Html {
  return html`<time datetime="${at}">${timeText(Date.parse(at))}</time>`;
}

export function commitLink(history: ShownHistory, point: Point): Html {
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
  const value = isoText(time);
  const input =
    html`<input type="datetime-local" step="1" name="${name}" value="${value}" required>`;
  return html`<label class="field">${label} (UTC)${input}</label>`;
}

/** Links to the commits on either side of one. */
export function stepLinks({ points }: Log, point: Point, href: (point: Point) => string): Content {
  const place = points.findIndex(({ id }) => id === point.id);
  const links = ([[-1, "← Earlier"], [1, "Later →"]] as const).map(([steps, label]) => {
    const other = points[place + steps];
    return other && html`<a class="button" href="${href(other)}">${label}</a>`;
  });
  return html`<span class="actions">${links}</span>`;
}
