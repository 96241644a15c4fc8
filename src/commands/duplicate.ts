import { command, existingDatabase, flag, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/connection.ts";
import { duplicateTable } from "../tables/duplicate.ts";

export default command({
  summary: "Copy a table with all of its rows",
  description: "The copy has the same columns, but no keys, constraints, indexes or triggers.",
  examples: ["strata duplicate shop.db orders orders_backup"],
  args: { path: existingDatabase, table: text, newTable: text },
  options: { ignore: flag("Do nothing if the table does not exist"), ...connectionOptions },
  async run({ path, table, newTable, ...options }) {
    using connection = await openConnection(path, options);
    duplicateTable(connection, table, newTable, options);
  },
});
