import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { populateFts } from "../tables/fts/fts.ts";

export default command({
  summary: "Bring a table's full-text index up to date with its rows",
  examples: ["strata populate-fts news.db articles headline body"],
  args: { path: existingDatabase, table: text, column: many(text) },
  options: connectionOptions,
  async run({ path, table, column, ...options }) {
    using connection = await openConnection(path, options);
    populateFts(connection, table, column);
  },
});
