import { count } from "../base/wording.ts";
import { command, existingDatabase, option, text } from "../cli/command.ts";
import { outputOptions, printQuery } from "../cli/options/output.ts";
import { say } from "../cli/streams.ts";
import { namespaceOption, WHEN_HELP, withHistory } from "../cli/options/travel.ts";
import { refuseUnused } from "../cli/options/unused.ts";

export default command({
  summary: "Print a file's records as they were at a moment",
  description: WHEN_HELP,
  examples: [
    "strata as-of fires.db 2021-08-01 --csv",
    "strata as-of fires.db latest~3 --save three_back",
  ],
  args: { database: existingDatabase, when: text },
  options: {
    ...namespaceOption,
    save: option(text, "Keep the records in a new table, and print nothing", { label: "TABLE" }),
    ...outputOptions,
  },
  async run({ database, when, namespace, save, ...output }) {
    if (save === undefined) {
      return await withHistory(
        database,
        { namespace },
        (history, connection) => printQuery(connection, history.asOfSql(when), [], output),
      );
    }
    refuseUnused(outputOptions, output, "with --save");
    const saved = await withHistory(
      database,
      { namespace, writes: true },
      (history) => history.saveAsOf(when, save),
    );
    say(`Saved ${count(saved, "record")} in ${save}.`);
  },
});
