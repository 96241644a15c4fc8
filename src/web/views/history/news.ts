// An event in words, for a list.
import { grouped } from "../../../base/wording.ts";
import type { ChangeEvent } from "../../../history/travel/changes.ts";
import type { Change } from "../../../history/travel/diff.ts";
import { tellingChanges, VERBS } from "../../../history/travel/words/telling.ts";
import { briefText } from "../cells.ts";
import { timeText } from "../chart/time.ts";
import { type Html, html } from "../html.ts";
import { EVENT_KINDS, moment } from "./frame.ts";
import { byPath, tellingParts } from "./nested.ts";
import { listText, type ShownHistory } from "./shown-history.ts";

const MOST_TOLD = 3;
const LONGEST_TOLD = 60;
const UTC_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d[\d:.]*(Z|\+00:00)$/;

export type News = Pick<ChangeEvent, "commit" | "event" | "item" | "label" | "changes">;

export function newsItem(history: ShownHistory, news: News): Html {
  const { commit, event, item, label } = news;
  const all = detailsOf(history, news);
  const shown = all.slice(0, MOST_TOLD)
    .map(([column, text], i) => html`${i > 0 && " · "}<span>${column}</span> ${text}`);
  const untold = event === "changed" ? all.length - shown.length : 0;
  return html`
    <li class="news ${EVENT_KINDS[event]}">
      <p class="key"><a href="${history.itemHref(item)}">${label}</a> ${VERBS[event]}</p>
      <span><a href="${history.commitHref(commit)}">${moment(commit)}</a></span>
      <p class="told">${shown}${untold > 0 && ` · and ${grouped(untold)} more`}</p>
    </li>
  `;
}

function detailsOf(history: ShownHistory, news: News): [column: string, text: string][] {
  const { noise, place } = history.facts;
  const telling = tellingChanges(news, history.facts);
  if (news.event !== "changed") {
    return telling.filter(({ column }) => column !== place?.geometry)
      .flatMap(({ column, old, new: now }) => tellingParts(column, now ?? old))
      .map(([column, value]) => [column, brief(history, column, value)]);
  }
  const inside = telling.flatMap(byPath);
  const meant = inside.filter(({ column }) => !noise.includes(column));
  const details = (meant.length > 0 ? meant : inside)
    .map((change): [string, string] => [change.column, told(history, change)]);
  // Feeds often give one time twice, as START and as START_TEXT.
  return details.filter(([column, text], i) =>
    !details.slice(0, i).some(([other, same]) => same === text && column.startsWith(other))
  );
}

function brief(history: ShownHistory, column: string, value: Change["old"]): string {
  const isUtc = typeof value === "string" && UTC_TIME.test(value);
  const time = isUtc ? Date.parse(value) : history.timeIn(column, value);
  return time ? timeText(time) : briefText(listText(value) ?? value, LONGEST_TOLD);
}

function told(history: ShownHistory, { column, old, new: now }: Change): string {
  const [before, after] = [old, now].map((value) => brief(history, column, value));
  if ((now ?? "") === "") return "cleared";
  if ((old ?? "") === "") return `set to ${after}`;
  return before === after || before.endsWith("…") ? "edited" : `${before} → ${after}`;
}
