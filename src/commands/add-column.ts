import { choice, command, existingDatabase, flag, option, optional, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { foreignKeyAction } from "../cli/options/schema.ts";
import { addColumn } from "../tables/create/add-column.ts";
import { columnNames, findName } from "../tables/introspect.ts";

const typeName = choice("integer", "int", "float", "real", "text", "str", "blob", "bytes", "any");

export default command({
  summary: "Add a column to a table",
  description: "COL_TYPE is integer, float, real, text, blob or any. The default is text. " +
    "With --fk, the column always has the type of the one that it refers to.",
  examples: [
    "strata add-column shop.db orders weight float",
    "strata add-column shop.db orders customer_id --fk customers --on-delete cascade",
    "strata add-column shop.db orders year --generated 'substr(placed, 1, 4)'",
  ],
  args: { path: existingDatabase, table: text, colName: text, colType: optional(typeName) },
  options: {
    fk: option(text, "Make it a foreign key to this table", { label: "TABLE" }),
    fkCol: option(text, "The column that it refers to (default: the primary key)", {
      label: "COLUMN",
    }),
    onDelete: option(foreignKeyAction, "What deleting the row that it refers to does"),
    onUpdate: option(foreignKeyAction, "What changing the key that it refers to does"),
    notNullDefault: option(text, "Make it NOT NULL, with this default", { label: "VALUE" }),
    generated: option(text, "Compute it from the other columns", { label: "SQL" }),
    ignore: flag("Do nothing if the column exists"),
    ...connectionOptions,
  },
  async run({ path, table, colName, colType, ...options }) {
    using connection = await openConnection(path, options);
    const isNew = findName(colName, columnNames(connection, table)) === undefined;
    using transaction = connection.begin();
    const type = options.fk === undefined ? colType : undefined;
    addColumn(connection, table, colName, { ...options, type });
    // sqlite-utils adds the key with a transform, which lays the table's SQL out anew.
    if (isNew && options.fk !== undefined) {
      (await import("../tables/transform/transform.ts")).transform(connection, table);
    }
    transaction.commit();
  },
});
