// How each numeric column of one item changed.
import type { SqlValue } from "../../../base/value.ts";
import type { ItemEvent } from "../../../history/travel/item.ts";
import { briefText, toNumber } from "../cells.ts";
import type { Chart } from "../chart/chart.ts";
import { amountText } from "../chart/scale.ts";
import { dateText, timeText } from "../chart/time.ts";
import { type Html, html } from "../html.ts";
import { shortHash, type ShownHistory } from "./shown-history.ts";

export interface ItemChart extends Chart {
  /** How many different numbers the column has held. */
  variety: number;
}

/** A chart for each column of numbers but the ids, times and coordinates, the busiest first. */
export function itemCharts(history: ShownHistory, events: ItemEvent[]): ItemChart[] {
  if (events.length < 2) return [];
  // A commit whose clock was behind its parent's is drawn at its parent's time.
  let latest = -Infinity;
  const times = events.map(({ commit }) => latest = Math.max(latest, Date.parse(commit.at)));
  const { facts } = history;
  const unfit = [
    ...facts.ids,
    ...facts.times.map(([name]) => name),
    ...Object.values(facts.place ?? {}),
  ];
  const columns = facts.columns.filter((name) => !unfit.includes(name));
  return columns.flatMap((column): ItemChart | [] => {
    const held = heldValues(column, events);
    if (!isNumeric(held)) return [];
    const values = held.map((value, i) => events[i].event === "removed" ? null : toNumber(value));
    const places = [...values.keys()].filter((i) => i === 0 || values[i] !== values[i - 1]);
    const variety = new Set(values.filter((value) => value !== null)).size;
    // A flag or a code that stood still is no amount at all.
    if (variety < 2 && !facts.measures.includes(column)) return [];
    const commits = places.map((i) => events[i].commit);
    return {
      title: column,
      figure: lastValue(held, events),
      style: "steps",
      times: places.map((i) => times[i]),
      span: [times[0], times.at(-1)!],
      labels: commits.map(({ at }) => timeText(Date.parse(at))),
      series: [{ name: column, values: places.map((i) => values[i]) }],
      links: {
        prefix: history.pageHref("diff", { to: "" }),
        suffixes: commits.map(({ hash }) => shortHash(hash)),
      },
      variety,
    };
  }).sort((a, b) => b.variety - a.variety);
}

/** The column's value after each event. An item that is away keeps the values that it left with. */
function heldValues(column: string, events: ItemEvent[]): SqlValue[] {
  let value: SqlValue = null;
  return events.map(({ changes }) => {
    const change = changes.find((change) => change.column === column);
    return value = change ? change.new : value;
  });
}

/** A stand-in such as "n/a" is a gap in the line, as long as most values are numbers. */
function isNumeric(values: SqlValue[]): boolean {
  const known = [...new Set(values)].filter((value) => !isBlank(value));
  const numbers = known.filter((value) => toNumber(value) !== null);
  return numbers.length > known.length / 2;
}

function isBlank(value: SqlValue): boolean {
  return value === null || value === "";
}

/** `last 250`, or `250 then blank from 5 Jan 2024` */
function lastValue(held: SqlValue[], events: ItemEvent[]): Html {
  const last = held.findLastIndex((value) => toNumber(value) !== null);
  const text = briefText(held[last]);
  // Four digits may be a year.
  const amount = html`<strong>${/^\d{4}$/.test(text) ? text : amountText(text)}</strong>`;
  if (last === held.length - 1) return html`last ${amount}`;
  const final = held.at(-1)!;
  const since = events[held.findLastIndex((value) => value !== final) + 1].commit;
  const what = isBlank(final) ? "blank" : `“${briefText(final)}”`;
  return html`${amount} then ${what} from ${dateText(Date.parse(since.at))}`;
}
