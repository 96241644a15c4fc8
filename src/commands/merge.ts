import { count } from "../base/wording.ts";
import {
  command,
  database,
  existingDatabase,
  flag,
  many,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { merge } from "../tables/merge/merge.ts";

export default command({
  summary: "Copy the tables of several databases into one",
  description: "PATH is created if it is missing. Tables of the same name are joined end to end. " +
    "A row that is there already, with the same key and values, is kept once. If its key belongs " +
    "to a different row, nothing is merged, unless an option says what to do.",
  examples: [
    "strata merge animals.db cats.db dogs.db",
    "strata merge all.db 2024.db 2025.db --renumber --alter --source-column file",
  ],
  args: { path: database, sources: many(existingDatabase, { required: true }) },
  options: {
    tables: repeated(text, "Merge only this table", { name: "table", label: "NAME" }),
    alter: flag("Add the columns that a table lacks"),
    ignore: flag("Where keys clash, keep the earlier row"),
    replace: flag("Where keys clash, keep the later row"),
    renumber: flag("Give rows new integer ids, and update the foreign keys to them"),
    sourceColumn: option(text, "Record each row's source file in this column", { label: "NAME" }),
    ...connectionOptions,
  },
  async run({ path, sources, tables, ...options }) {
    const merged = await withConnection(
      path,
      options,
      (connection) =>
        merge(connection, sources, {
          ...options,
          tables: tables.length > 0 ? tables : undefined,
          note,
        }),
    );
    for (const { source, table, identical, ignored, replaced } of merged) {
      const fates = Object.entries({ "already there": identical, ignored, replaced })
        .filter(([, rows]) => rows > 0).map(([fate, rows]) => `${count(rows, "row")} ${fate}`);
      if (fates.length > 0) note(`"${table}" of ${source}: ${fates.join(", ")}.`);
    }
  },
});
