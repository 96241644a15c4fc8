import { command, existingDatabase } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { indexForeignKeys } from "../tables/transform/foreign-keys.ts";

export default command({
  summary: "Create an index for each foreign key that has none",
  examples: ["strata index-foreign-keys library.db"],
  args: { path: existingDatabase },
  options: connectionOptions,
  async run({ path, ...settings }) {
    using connection = await openConnection(path, settings);
    indexForeignKeys(connection);
  },
});
