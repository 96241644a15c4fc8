import { command, existingDatabase, flag, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { optimizeFts } from "../tables/fts/fts.ts";
import { findObject } from "../tables/introspect.ts";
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
      for (const table of tables) {
        if (findObject(connection, table)) optimizeFts(connection, table);
        else note(`there is no table "${table}" to optimize`);
      }
    });
    if (!noVacuum) vacuum(connection);
  },
});
