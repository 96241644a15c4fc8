import { command, existingDatabase } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { resetCounts } from "../tables/counts.ts";

export default command({
  summary: "Count the rows again for the _counts table",
  examples: ["strata reset-counts shop.db"],
  args: { path: existingDatabase },
  options: connectionOptions,
  async run({ path, ...settings }) {
    using connection = await openConnection(path, settings);
    resetCounts(connection);
  },
});
