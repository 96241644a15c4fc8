import { command, existingDatabase, flag, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { noteMissingTables } from "../cli/options/known-columns.ts";
import { outputOptions, printRows } from "../cli/options/output.ts";
import { findName, indexColumns, indexesOf, tableNames } from "../tables/introspect.ts";

export default command({
  summary: "List the indexes, with a row for each indexed column",
  examples: ["strata indexes shop.db --table", "strata indexes shop.db orders"],
  args: { path: existingDatabase, tables: many(text) },
  options: {
    aux: flag("Add the columns that only lead from the index back to the row"),
    ...outputOptions,
    ...connectionOptions,
  },
  async run({ path, tables, aux, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    noteMissingTables(connection, tables);
    const rows = tableNames(connection)
      .filter((table) => tables.length === 0 || findName(table, tables) !== undefined)
      .flatMap((table) =>
        indexesOf(connection, table).flatMap((index) =>
          indexColumns(connection, index.name).filter(({ key }) => aux || key).map((
            { seqno, cid, name, desc, coll, key },
          ) => [table, index.name, seqno, cid, name, Number(desc), coll, Number(key)])
        )
      );
    const columns = ["table", "index_name", "seqno", "cid", "name", "desc", "coll", "key"];
    await printRows(columns, rows, options);
  },
});
