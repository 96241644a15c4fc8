import { command, existingDatabase, flag, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { print } from "../cli/streams.ts";
import { rowTypes } from "../tables/describe/row-types.ts";

export default command({
  summary: "Print a TypeScript module with a row type for each table",
  description: "The module also exports Schema, for the library's new Database<Schema>(path). " +
    "With no TABLES, it covers every table and view.",
  examples: ["strata types shop.db > shop.ts"],
  args: { path: existingDatabase, tables: many(text) },
  options: {
    bigint: flag("Type integers as number | bigint, for values past 2^53"),
    ...connectionOptions,
  },
  async run({ path, tables, bigint, ...settings }) {
    using connection = await openConnection(path, { ...settings, readonly: true });
    print(
      rowTypes(connection, { tables: tables.length > 0 ? tables : undefined, bigint }).trimEnd(),
    );
  },
});
