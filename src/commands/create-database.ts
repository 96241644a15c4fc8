import { command, database, flag } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { setJournalMode } from "../tables/upkeep/journal-mode.ts";

export default command({
  summary: "Create an empty database file",
  examples: ["strata create-database shop.db --enable-wal"],
  args: { path: database },
  options: {
    enableWal: flag("Use write-ahead logging"),
    initSpatialite: flag("Add SpatiaLite's own tables"),
    ...connectionOptions,
  },
  run: ({ path, enableWal, initSpatialite, ...settings }) =>
    withConnection(path, settings, async (connection) => {
      if (initSpatialite) (await import("../tables/spatialite.ts")).initSpatialite(connection);
      if (enableWal) setJournalMode(connection, "wal");
      // SQLite writes a new file's header only with the first transaction that changes it.
      if (connection.value("PRAGMA page_count") === 0) connection.run("VACUUM");
    }),
});
