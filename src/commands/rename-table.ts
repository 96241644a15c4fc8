import { command, existingDatabase, flag, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/connection.ts";
import { renameTable } from "../tables/rename-table.ts";

export default command({
  summary: "Give a table a new name",
  description: "Foreign keys, views, triggers, a full-text index and a cached count all follow.",
  examples: ["strata rename-table shop.db orders sales"],
  args: { path: existingDatabase, table: text, newName: text },
  options: { ignore: flag("Do nothing if the table does not exist"), ...connectionOptions },
  async run({ path, table, newName, ...options }) {
    using connection = await openConnection(path, options);
    renameTable(connection, table, newName, options);
  },
});
