import { UsageError } from "../base/errors.ts";
import { command, existingDatabase, flag, many, option, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { enableFts } from "../tables/fts/fts.ts";

export default command({
  summary: "Build a full-text index of some of a table's columns",
  description: `The index is the table TABLE_fts. Without --create-triggers it covers the rows as
    they are now, until the next rebuild-fts.`,
  examples: [
    "strata enable-fts news.db articles headline body",
    "strata enable-fts news.db articles body --tokenize porter --create-triggers",
  ],
  args: { path: existingDatabase, table: text, column: many(text, { required: true }) },
  options: {
    fts4: flag("Use FTS4"),
    fts5: flag("Use FTS5, which is the default"),
    tokenize: option(text, "The tokenizer: with porter, 'run' also finds 'running'"),
    createTriggers: flag("Keep the index up to date as rows change"),
    replace: flag("Replace the table's index if its settings differ"),
    ...connectionOptions,
  },
  async run({ path, table, column, fts4, fts5, ...options }) {
    if (fts4 && fts5) throw new UsageError("Can only use one of --fts4 or --fts5.");
    using connection = await openConnection(path, options);
    enableFts(connection, table, column, { ...options, ftsVersion: fts4 ? "FTS4" : "FTS5" });
  },
});
