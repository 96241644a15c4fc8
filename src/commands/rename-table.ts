import { command, database, flag, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/connection.ts";
import { renameTable } from "../tables/create/rename-table.ts";

export default command({
  summary: "Give a table a new name",
  description: "Foreign keys, views, triggers, a full-text index and a cached count all follow.",
  examples: ["strata rename-table shop.db orders sales"],
  args: { path: database, table: text, newName: text },
  options: { ignore: flag("Do nothing if the table does not exist"), ...connectionOptions },
  run: ({ path, table, newName, ...options }) =>
    withConnection(path, options, (connection) => renameTable(connection, table, newName, options)),
});
