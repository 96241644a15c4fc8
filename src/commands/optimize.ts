import { command, existingDatabase, flag, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/connection.ts";
import { optimizeFts } from "../tables/fts/fts.ts";
import { vacuum } from "../tables/upkeep/vacuum.ts";

export default command({
  summary: "Compact the full-text indexes, then vacuum the database",
  examples: ["strata optimize news.db", "strata optimize news.db articles --no-vacuum"],
  args: { path: existingDatabase, tables: many(text) },
  options: { noVacuum: flag("Do not vacuum"), ...connectionOptions },
  async run({ path, tables, noVacuum, ...options }) {
    using connection = await openConnection(path, options);
    connection.transaction(() => {
      if (tables.length === 0) optimizeFts(connection);
      for (const table of tables) optimizeFts(connection, table);
    });
    if (!noVacuum) vacuum(connection);
  },
});
