import { command, database, inputFile, option, text } from "../cli/command.ts";
import { withConnection } from "../cli/options/connection.ts";
import { recordOptions } from "../cli/options/history.ts";
import { optionsForFile } from "../cli/options/file.ts";
import { reportSummary, reportSurvey } from "../cli/reports/history.ts";
import { note } from "../cli/streams.ts";
import { readWhole } from "../formats/read/whole.ts";
import { recordSnapshot } from "../history/snapshot.ts";

export default command({
  summary: "Record one more version of a file, with no git",
  description: `Stores FILE, or standard input for -, as the next commit of a history, in the same
    tables and by the same rules as strata history.`,
  examples: [
    "strata snapshot outages.db - --auto",
    "strata snapshot prices.db prices-march.csv --id sku --at 2024-03-01",
  ],
  args: { database, file: inputFile },
  options: {
    at: option(text, "When the file was like this, if not now", { label: "TIME" }),
    ...recordOptions,
  },
  async run({ database, file, at, ...flags }) {
    const { silent } = flags;
    const options = await optionsForFile(file, flags);
    const { name, content } = readWhole(file);
    const summary = await withConnection(
      database,
      {},
      (connection) =>
        recordSnapshot(connection, content, {
          ...options,
          at,
          name,
          note,
          onSurvey: (survey) => reportSurvey(survey, silent),
        }),
    );
    reportSummary(summary, { noun: "snapshot", database, namespace: options.namespace, silent });
  },
});
