import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { print } from "../cli/streams.ts";
import { foldName } from "../sqlite/quote.ts";
import { databaseSchema, requireTableOrView, schemaObjects } from "../tables/introspect.ts";

export default command({
  summary: "Print the CREATE statements of the database, or of some of its tables",
  examples: ["strata schema shop.db", "strata schema shop.db orders customers"],
  args: { path: existingDatabase, tables: many(text) },
  options: connectionOptions,
  async run({ path, tables, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    if (tables.length === 0) return print(databaseSchema(connection));
    const objects = schemaObjects(connection);
    const statements = tables.map((name) =>
      objects.find((object) => foldName(object.name) === foldName(name))?.sql ??
        requireTableOrView(connection, name)
    );
    print(statements.join("\n"));
  },
});
