import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { rebuildFts } from "../tables/fts/fts.ts";

export default command({
  summary: "Build the full-text indexes of some tables, or of all, afresh",
  examples: ["strata rebuild-fts news.db", "strata rebuild-fts news.db articles"],
  args: { path: existingDatabase, tables: many(text) },
  options: connectionOptions,
  async run({ path, tables, ...options }) {
    using connection = await openConnection(path, options);
    connection.transaction(() => {
      if (tables.length === 0) rebuildFts(connection);
      for (const table of tables) rebuildFts(connection, table);
    });
  },
});
