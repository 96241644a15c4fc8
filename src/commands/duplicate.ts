import { command, database, flag, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { duplicateTable } from "../tables/create/duplicate.ts";

export default command({
  summary: "Copy a table with all of its rows",
  description: "The copy has the same columns, but no keys, constraints, indexes or triggers.",
  examples: ["strata duplicate shop.db orders orders_backup"],
  args: { path: database, table: text, newTable: text },
  options: { ignore: flag("Do nothing if the table does not exist"), ...connectionOptions },
  run: ({ path, table, newTable, ...options }) =>
    withConnection(
      path,
      options,
      (connection) => duplicateTable(connection, table, newTable, options),
    ),
});
