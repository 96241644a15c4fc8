import { command, database, flag, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { explainExisting } from "../cli/options/schema.ts";
import { firstGiven } from "../cli/options/unused.ts";
import { createView } from "../tables/create/create-view.ts";

export default command({
  summary: "Save a query as a view",
  examples: ["strata create-view shop.db big_orders 'select * from orders where total > 100'"],
  args: { path: database, view: text, select: text },
  options: {
    ignore: flag("Do nothing if the view exists"),
    replace: flag("Replace the view if it exists"),
    ...connectionOptions,
  },
  run: ({ path, view, select, ...options }) =>
    withConnection(path, options, (connection) => {
      firstGiven({ "--ignore": options.ignore, "--replace": options.replace });
      explainExisting(options, () => createView(connection, view, select, options));
    }),
});
