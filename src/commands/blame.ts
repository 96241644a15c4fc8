import { command, existingDatabase, many, option, text } from "../cli/command.ts";
import { outputOptions, printRows } from "../cli/options/output.ts";
import {
  itemsCalled,
  labelOption,
  namespaceOption,
  WHEN_HELP,
  withHistory,
} from "../cli/options/travel.ts";
import { NotFoundError } from "../tables/errors.ts";

export default command({
  summary: "Show each value of an item, and the commit that set it",
  description: `Give one ID for each --id column of the import, the start of an id, or a label.
    An item that has left the file is
    shown as it last was.\n\n${WHEN_HELP}`,
  examples: [
    "strata blame fires.db 8d3c1f52 --table",
    "strata blame fires.db 'Dixie Fire' --at 2021-08-01",
  ],
  args: { database: existingDatabase, id: many(text, { required: true }) },
  options: {
    ...namespaceOption,
    ...labelOption,
    at: option(text, "The moment to look at", { label: "WHEN", fallback: "latest" }),
    ...outputOptions,
  },
  run: ({ database, id, namespace, label, at, ...output }) =>
    withHistory(database, { namespace, label }, (history) => {
      // An id that was reused means the item that had it last.
      const lines = itemsCalled(history, id).map((item) => history.blame(item, at))
        .findLast((lines) => lines.length > 0);
      if (!lines) throw new NotFoundError(`${id.join(" ")} had not yet appeared at ${at}.`);
      const rows = lines.map((
        { column, value, commit, version },
      ) => [column, value, commit.hash, commit.at, version]);
      return printRows(["column", "value", "commit", "commit_at", "version"], rows, output);
    }),
});
