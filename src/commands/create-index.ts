import { command, existingDatabase, flag, many, option, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { createIndex } from "../tables/create/create-index.ts";
import { columnNames, findName } from "../tables/introspect.ts";

export default command({
  summary: "Add an index to a table",
  description: "A column with a - before it is indexed in descending order. Put -- before it.",
  examples: [
    "strata create-index shop.db orders customer_id",
    "strata create-index shop.db orders --name newest -- -placed",
  ],
  args: { path: existingDatabase, table: text, column: many(text, { required: true }) },
  options: {
    name: option(text, "The index's name (default: idx_TABLE_COLUMNS)"),
    unique: flag("Allow no two rows to have the same values"),
    ifNotExists: flag("Do nothing if an index has that name", { aliases: ["--ignore"] }),
    analyze: flag("Run ANALYZE on the index"),
    ...connectionOptions,
  },
  async run({ path, table, column, ...options }) {
    using connection = await openConnection(path, options);
    const known = columnNames(connection, table);
    const columns = column.map((name) =>
      name.startsWith("-") && !findName(name, known) ? { desc: name.slice(1) } : name
    );
    createIndex(connection, table, columns, options);
  },
});
