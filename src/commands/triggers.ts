import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { noteMissingTables } from "../cli/options/known-columns.ts";
import { outputOptions, printRows } from "../cli/options/output.ts";
import { findName, triggersOf } from "../tables/introspect.ts";

export default command({
  summary: "List the triggers",
  examples: ["strata triggers shop.db", "strata triggers shop.db orders --table"],
  args: { path: existingDatabase, tables: many(text) },
  options: { ...outputOptions, ...connectionOptions },
  async run({ path, tables, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    noteMissingTables(connection, tables);
    const rows = triggersOf(connection)
      .filter(({ table }) => tables.length === 0 || findName(table, tables) !== undefined)
      .map(({ name, table, sql }) => [name, table, sql]);
    await printRows(["name", "table", "sql"], rows, options);
  },
});
