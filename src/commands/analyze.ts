import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { analyze } from "../tables/upkeep/analyze.ts";

export default command({
  summary: "Gather statistics that help SQLite choose indexes",
  description: "NAMES are tables or indexes. With none, the whole database is analysed.",
  examples: ["strata analyze shop.db", "strata analyze shop.db orders"],
  args: { path: existingDatabase, names: many(text) },
  options: connectionOptions,
  async run({ path, names, ...settings }) {
    using connection = await openConnection(path, settings);
    analyze(connection, names);
  },
});
