import { command, database, flag, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { dropTable } from "../tables/create/drop.ts";

export default command({
  summary: "Delete a table and its rows",
  examples: ["strata drop-table shop.db orders --ignore"],
  args: { path: database, table: text },
  options: { ignore: flag("Do nothing if the table does not exist"), ...connectionOptions },
  run: ({ path, table, ...options }) =>
    withConnection(path, options, (connection) => dropTable(connection, table, options)),
});
