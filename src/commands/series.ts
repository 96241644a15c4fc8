import { UsageError } from "../base/errors.ts";
import { count } from "../base/wording.ts";
import {
  choice,
  command,
  existingDatabase,
  filePath,
  flag,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { outputOptions, printLines, printRows } from "../cli/options/output.ts";
import { note, say } from "../cli/streams.ts";
import { namespaceOption, WHEN_HELP, withHistory } from "../cli/options/travel.ts";
import { refuseUnused } from "../cli/options/unused.ts";
import { PERIODS } from "../history/travel/series/periods.ts";
import type { Series } from "../history/travel/series/series.ts";

const COLUMN = { label: "COLUMN" };

export default command({
  summary: "Count and total a history's items over time",
  description: `Each row describes the items that were present at the end of a period, as as-of
    gives them.\n\n${WHEN_HELP}`,
  examples: [
    "strata series outages.db --every hour --sum EST_CUSTOMERS --by CITY --csv",
    'strata series fires.db --sum AcresBurned --where "PercentContained < 100" --chart',
  ],
  args: { database: existingDatabase },
  options: {
    ...namespaceOption,
    every: option(choice(...PERIODS), "The period", { fallback: "day" as const }),
    by: repeated(text, "A row for each value of this column", COLUMN),
    sum: repeated(text, "Add up this column", COLUMN),
    avg: repeated(text, "Average this column", COLUMN),
    min: repeated(text, "The least value of this column", COLUMN),
    max: repeated(text, "The greatest value of this column", COLUMN),
    where: option(text, "Only the items that meet this SQL condition", { label: "SQL" }),
    flows: flag("Also count the items added, changed and removed in each period"),
    from: option(text, "Begin with the period that holds this moment", { label: "WHEN" }),
    to: option(text, "End with the period that holds this moment", { label: "WHEN" }),
    timezone: option(text, "The zone of the periods, --from and --to", { fallback: "UTC" }),
    save: option(text, "Keep the rows in a new table, and print nothing", { label: "TABLE" }),
    chart: option(filePath, "Draw a chart in the terminal, or into an SVG file", {
      label: "[FILE.svg]",
      optionalValue: /\.(svg|png|jpe?g|pdf|html?)$/i,
    }),
    ...outputOptions,
  },
  async run({ database, namespace, save, chart, ...options }) {
    if (save !== undefined || chart !== undefined) {
      refuseUnused(outputOptions, options, `with --${save === undefined ? "chart" : "save"}`);
    }
    if (chart && !/\.svg$/i.test(chart)) {
      throw new UsageError(`--chart writes SVG: name a file that ends in .svg, not ${chart}.`);
    }
    const saved = await withHistory(
      database,
      { namespace, writes: save !== undefined },
      async (history) => {
        const { every, from, to, timezone, by, sum, avg, min, max, where, flows } = options;
        const totals = { by, sum, avg, min, max, where, flows, note };
        const series = history.series({ every, from, to, timezone, ...totals });
        if (chart !== undefined) await draw(series, chart);
        else if (save === undefined) await printRows(series.columns, series.rows, options);
        return save === undefined ? 0 : await history.saveSeries(series, save);
      },
    );
    if (save !== undefined) say(`Saved ${count(saved, "row")} in ${save}.`);
  },
});

async function draw(series: Series, path: string): Promise<void> {
  if (series.periods.length === 0) throw new UsageError("There is no period to draw.");
  if (path === "") {
    return printLines((await import("../cli/reports/terminal-chart.ts")).terminalChart(series));
  }
  const { chartFile, seriesCharts } = await import("../web/series-chart.ts");
  const { PendingFile } = await import("../formats/write/file.ts");
  const charts = seriesCharts(series);
  if (charts.length === 0) throw new UsageError("There is no item to draw.");
  using file = new PendingFile(path);
  file.write(new TextEncoder().encode(chartFile(charts)));
  file.commit();
}
