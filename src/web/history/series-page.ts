// Totals over time, as a chart and as rows.
import type { SqlValue } from "../../base/value.ts";
import { count } from "../../base/wording.ts";
import { type Every, PERIODS } from "../../history/travel/series/periods.ts";
import type { Series, SeriesOptions } from "../../history/travel/series/series.ts";
import { STATISTICS } from "../../history/travel/series/tallies.ts";
import { tooBigError } from "../error-page.ts";
import { exportLinks, exportRows } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { seriesCharts } from "../series-chart.ts";
import { dataTable, valueColumn } from "../views/cells.ts";
import { chart } from "../views/chart/chart.ts";
import { asked, choiceField, namedChoices, spanFields, textField } from "../views/fields.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { PageError } from "../views/page-error.ts";
import { emptyState } from "../views/parts.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";
import { answerOrError, sampleCondition, sweeping } from "./questions.ts";

const STATISTIC_NAMES = { sum: "Sum", avg: "Average", min: "Least", max: "Greatest" };
const SHOWN_ROWS = 50;

export function seriesPage(visit: Visit, history: ServedHistory): Response {
  const notes: string[] = [];
  const read = (): Series => sweeping(history, () => seriesFor(visit, history, notes));
  if (visit.format === "json" && visit.query.has("_chart")) {
    return Response.json(seriesCharts(read())[visit.amount("_chart", 0, 99)] ?? null);
  }
  if (visit.format !== "html") {
    const { columns, rows } = read();
    return exportRows(visit, { name: `${history.name}-series`, columns, rows: [...rows] });
  }
  const { content, status } = answerOrError(visit, () => answer(visit, read(), notes));
  return htmlPage(visit, { ...history.page("series", [form(visit, history), content]), status });
}

/** The parameters are the command's options. The form's `statistic` and `measure` stand for one. */
function optionsOf(visit: Visit): SeriesOptions {
  const [every, from, to, timezone, where, statistic = "sum"] =
    "every from to timezone where statistic"
      .split(" ").map((name) => asked(visit, name).at(-1));
  if (!Object.hasOwn(STATISTIC_NAMES, statistic)) {
    throw new PageError(400, `statistic must be one of ${STATISTICS.join(", ")}.`);
  }
  const [sum, avg, min, max] = STATISTICS.map((name) => [
    ...asked(visit, name),
    ...name === statistic ? asked(visit, "measure") : [],
  ]);
  const [by, flows] = [asked(visit, "by"), visit.flag("flows")];
  return { every: every as Every, from, to, timezone, where, by, flows, sum, avg, min, max };
}

/** With its rows worked out. Many periods times many groups could otherwise fill the memory. */
function seriesFor(visit: Visit, { travel }: ServedHistory, notes: string[]): Series {
  const series = travel.series({ ...optionsOf(visit), note: (text) => notes.push(text) });
  let size = 0;
  const rowsByPeriod = Array.from(series.rowsByPeriod, (rows) => {
    for (const row of rows) {
      for (const value of row) size += typeof value === "string" ? value.length : 8;
    }
    if (size > visit.settings.sizeLimit) throw tooBigError(visit.settings);
    return rows;
  });
  return { ...series, rowsByPeriod, rows: rowsByPeriod.flat() };
}

function form(visit: Visit, history: ServedHistory): Html {
  const { measures, groups } = history.travel.profile;
  const columns = history.travel.columns();
  const first = (name: string): string | undefined => asked(visit, name)[0];
  const named = STATISTICS.find(first);
  const fields = [
    choiceField("Measure", "measure", first(named ?? "measure"), [
      ["", "Number of items"],
      ...namedChoices(measures),
    ]),
    choiceField("Total", "statistic", named ?? first("statistic"), Object.entries(STATISTIC_NAMES)),
    choiceField("Every", "every", first("every") ?? "day", namedChoices(PERIODS)),
    choiceField("Group by", "by", first("by"), [
      ["", "Nothing"],
      ...namedChoices([...groups, ...columns]),
    ]),
    textField(visit, "Where", "where", sampleCondition(history)),
    spanFields(visit, "From"),
    textField(visit, "Time zone", "timezone", "UTC"),
  ];
  return html`<form class="fields question" action="${visit.path}">${fields}
    <button class="primary">Draw</button></form>`;
}

function answer(visit: Visit, series: Series, notes: string[]): Content {
  const rows = [...series.rows];
  if (rows.length === 0) return emptyState("Nothing to draw", "Choose another span or condition.");
  const shown = rows.slice(-SHOWN_ROWS).reverse();
  const columns = series.columns.map((name, i) =>
    valueColumn<SqlValue[]>(name, shown, (row) => row[i])
  );
  const charts = seriesCharts(series)
    .map((data, i) => chart({ ...data, detail: visit.link({ _chart: i }, "json") }));
  const extent = shown.length < rows.length ? `The last ${shown.length} of ` : "";
  return html`
    ${notes.map((text) => html`<p class="notice">Note: ${text}.</p>`)}
    ${charts}
    <div class="heading">
      <p class="muted">${extent}${count(rows.length, "row")}, each for the end of its period.</p>
      <div class="actions">${exportLinks(visit)}</div>
    </div>
    ${dataTable("Totals", shown, columns)}
  `;
}
