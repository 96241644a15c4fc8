import { command, existingDatabase, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { detectFts } from "../tables/fts/detect.ts";
import { disableFts } from "../tables/fts/fts.ts";

export default command({
  summary: "Drop a table's full-text index and its triggers",
  examples: ["strata disable-fts news.db articles"],
  args: { path: existingDatabase, table: text },
  options: connectionOptions,
  async run({ path, table, ...options }) {
    using connection = await openConnection(path, options);
    if (detectFts(connection, table)) disableFts(connection, table);
    else note(`There is no full-text index of "${table}".`);
  },
});
