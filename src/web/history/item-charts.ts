// How each numeric column of one item changed.
import type { SqlValue } from "../../base/value.ts";
import type { ItemEvent } from "../../history/travel/item.ts";
import { isNumber } from "../cells.ts";
import type { Chart } from "../chart/chart.ts";
import { amountText } from "../chart/scale.ts";
import { timeText } from "../chart/time.ts";
import { html } from "../html.ts";
import { chartTimes, type ServedHistory, shortHash } from "./histories.ts";

/** CSV files hold their numbers as text. A leading zero marks a code, and not an amount. */
const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/** A chart for each column that has held two or more numbers and nothing else, the busiest first. */
export function itemCharts(history: ServedHistory, events: ItemEvent[]): Chart[] {
  const times = chartTimes(events.map(({ commit }) => commit));
  const charts = history.travel.columns().flatMap((column) => {
    const values = numbersOf(column, events);
    const { size } = new Set(values?.filter((value) => value !== null));
    if (!values || size < 2) return [];
    const places = [...values.keys()].filter((i) => i === 0 || values[i] !== values[i - 1]);
    const commits = places.map((i) => events[i].commit);
    const chart: Chart = {
      title: column,
      figure: html`last <strong>${
        amountText(values.findLast((value) => value !== null)!)
      }</strong>`,
      style: "steps",
      times: places.map((i) => times[i]),
      span: [times[0], times.at(-1)!],
      labels: commits.map(({ at }) => timeText(Date.parse(at))),
      series: [{ name: column, values: places.map((i) => values[i]) }],
      links: {
        prefix: `${history.href}/diff?to=`,
        suffixes: commits.map(({ hash }) => shortHash(hash)),
      },
    };
    return { chart, size };
  });
  return charts.sort((a, b) => b.size - a.size).map(({ chart }) => chart);
}

/** The column's value after each event; null while it is blank or the item is away. */
function numbersOf(column: string, events: ItemEvent[]): (number | null)[] | undefined {
  const numbers: (number | null)[] = [];
  let value: SqlValue = null;
  for (const { event, changes } of events) {
    const change = changes.find((change) => change.column === column);
    if (change) value = change.new;
    if (event === "removed" || value === null || value === "") numbers.push(null);
    else if (isNumber(value) || (typeof value === "string" && DECIMAL.test(value))) {
      numbers.push(Number(value));
    } else return undefined;
  }
  return numbers;
}
