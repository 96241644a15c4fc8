import { command, database, flag, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { dropView } from "../tables/create/drop.ts";

export default command({
  summary: "Delete a view",
  examples: ["strata drop-view shop.db big_orders"],
  args: { path: database, view: text },
  options: { ignore: flag("Do nothing if the view does not exist"), ...connectionOptions },
  run: ({ path, view, ...options }) =>
    withConnection(path, options, (connection) => dropView(connection, view, options)),
});
