import { command, existingDatabase } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { vacuum } from "../tables/upkeep/vacuum.ts";

export default command({
  summary: "Shrink a database file by rebuilding it",
  description: "Every row keeps its rowid. The work needs room for a copy of the database in " +
    "the temporary folder; set SQLITE_TMPDIR to use another.",
  examples: ["strata vacuum shop.db"],
  args: { path: existingDatabase },
  options: connectionOptions,
  async run({ path, ...settings }) {
    using connection = await openConnection(path, settings);
    vacuum(connection);
  },
});
