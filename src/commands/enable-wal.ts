import { command, existingDatabase, many } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { setJournalMode } from "../tables/upkeep/journal-mode.ts";

export default command({
  summary: "Switch write-ahead logging on",
  examples: ["strata enable-wal shop.db"],
  args: { path: many(existingDatabase, { required: true }) },
  options: connectionOptions,
  async run({ path: paths, ...settings }) {
    for (const path of paths) {
      using connection = await openConnection(path, settings);
      setJournalMode(connection, "wal");
    }
  },
});
