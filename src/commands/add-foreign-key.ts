import { command, existingDatabase, flag, option, optional, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { foreignKeyAction } from "../cli/options/schema.ts";
import { note } from "../cli/streams.ts";
import { addForeignKey } from "../tables/transform/foreign-keys.ts";

export default command({
  summary: "Make a column refer to another table",
  description: "Without OTHER_TABLE, a column named author_id refers to the table author or " +
    "authors. Without OTHER_COLUMN, it refers to the primary key.",
  examples: [
    "strata add-foreign-key library.db books author_id",
    "strata add-foreign-key library.db books writer people id --on-delete cascade",
  ],
  args: {
    path: existingDatabase,
    table: text,
    column: text,
    otherTable: optional(text),
    otherColumn: optional(text),
  },
  options: {
    ignore: flag("Do nothing if the foreign key exists"),
    onDelete: option(foreignKeyAction, "What deleting the other row does, such as cascade"),
    onUpdate: option(foreignKeyAction, "What changing the other row's key does"),
    ...connectionOptions,
  },
  async run({ path, table, column, otherColumn, loadExtension, ...options }) {
    using connection = await openConnection(path, { loadExtension });
    addForeignKey(connection, table, column, { ...options, otherColumns: otherColumn, note });
  },
});
