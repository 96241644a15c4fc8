import { command, database, flag, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { renameTable } from "../tables/create/rename-table.ts";
import { AlreadyExistsError } from "../tables/errors.ts";

export default command({
  summary: "Give a table a new name",
  description: "Foreign keys, views, triggers, a full-text index and a cached count all follow.",
  examples: ["strata rename-table shop.db orders sales"],
  args: { path: database, table: text, newName: text },
  options: {
    ignore: flag("Do nothing if the table does not exist, or the name is taken"),
    ...connectionOptions,
  },
  run: ({ path, table, newName, ...options }) =>
    withConnection(path, options, (connection) => {
      try {
        renameTable(connection, table, newName, options);
      } catch (error) {
        if (!(options.ignore && error instanceof AlreadyExistsError)) throw error;
        note(`${error.message} Nothing was renamed.`);
      }
    }),
});
