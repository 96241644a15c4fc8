import type { Value } from "../base/value.ts";
import {
  command,
  existingDatabase,
  integer,
  many,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { outputOptions, printRows } from "../cli/options/output.ts";
import { itemsCalled, labelOption, namespaceOption, withHistory } from "../cli/options/travel.ts";
import { refuseUnused } from "../cli/options/unused.ts";
import { UsageError } from "../base/errors.ts";
import type { ItemEvent } from "../history/travel/item.ts";
import { resolveColumn } from "../tables/introspect.ts";

const COMMIT_COLUMNS = ["commit", "commit_at", "added", "changed", "removed", "present"];
const ITEM_COLUMNS = ["commit", "commit_at", "event", "version", "column", "old", "new"];

export default command({
  summary: "List what each commit did, or one item's life",
  description: `Oldest first. Given an item's ID (one for each --id column of the import), the
    start of an id, or a label, it prints a row for each value that was set, and for each time
    that the item was removed or returned.`,
  examples: [
    "strata log fires.db --last 10 --table",
    "strata log fires.db 8d3c1f52 -c AcresBurned --csv",
  ],
  args: { database: existingDatabase, id: many(text) },
  options: {
    ...namespaceOption,
    ...labelOption,
    last: option(integer, "Only this many of the newest commits"),
    column: repeated(text, "Only the changes to this column of the item", { aliases: ["-c"] }),
    ...outputOptions,
  },
  run: ({ database, id, namespace, label, last, column, ...output }) =>
    withHistory(database, { namespace, label }, (history) => {
      if (last !== undefined && last < 1) throw new UsageError("--last must be at least 1.");
      if (id.length === 0) {
        if (column.length > 0) throw new UsageError("--column needs an item's ID.");
        refuseUnused(labelOption, { label }, "without an item's ID");
        const rows = history.log({ last }).map((
          { hash, at, added, changed, removed, present },
        ) => [hash, at, added, changed, removed, present]);
        return printRows(COMMIT_COLUMNS, rows, output);
      }
      const wanted = column.map((name) =>
        resolveColumn(name, history.columns(), history.namespace)
      );
      const events = itemsCalled(history, id).flatMap((item) => history.life(item))
        .sort((a, b) => a.commit.id - b.commit.id)
        .map((event) => eventRows(event, wanted))
        .filter((rows) => rows.length > 0);
      return printRows(ITEM_COLUMNS, events.slice(-(last ?? Infinity)).flat(), output);
    }),
});

function eventRows({ commit, event, version, changes }: ItemEvent, wanted: string[]): Value[][] {
  const start = [commit.hash, commit.at, event, version];
  const shown = changes.filter(({ column }) => wanted.length === 0 || wanted.includes(column));
  if (shown.length === 0 && event !== "changed") return [[...start, null, null, null]];
  return shown.map((change) => [...start, change.column, change.old, change.new]);
}
