import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { enableCounts } from "../tables/counts.ts";

export default command({
  summary: "Keep row counts in a _counts table, by triggers",
  description: "With no TABLES, every ordinary table is counted.",
  examples: ["strata enable-counts shop.db", "strata enable-counts shop.db orders"],
  args: { path: existingDatabase, tables: many(text) },
  options: connectionOptions,
  async run({ path, tables, ...settings }) {
    using connection = await openConnection(path, settings);
    enableCounts(connection, tables.length > 0 ? tables : undefined);
  },
});
