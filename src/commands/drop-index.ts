import { command, existingDatabase, flag, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { dropIndex } from "../tables/create/drop.ts";

export default command({
  summary: "Delete an index of a table",
  examples: ["strata drop-index shop.db orders idx_orders_customer_id"],
  args: { path: existingDatabase, table: text, index: text },
  options: { ignore: flag("Do nothing if the index does not exist"), ...connectionOptions },
  async run({ path, table, index, ...options }) {
    using connection = await openConnection(path, options);
    dropIndex(connection, table, index, options);
  },
});
