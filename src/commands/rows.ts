import { command, existingDatabase, integer, option, repeated, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { outputOptions, printQuery } from "../cli/options/output.ts";
import { paramOption, prepareSql } from "../cli/options/sql.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { quoteName } from "../sqlite/quote.ts";
import { columnNames, findColumn } from "../tables/introspect.ts";

export default command({
  summary: "Print the rows of a table or view",
  examples: [
    "strata rows shop.db orders --csv",
    'strata rows shop.db orders -c id -c total --where "city = :city" -p city Oslo --limit 10',
  ],
  args: { path: existingDatabase, dbtable: text },
  options: {
    column: repeated(text, "Print only this column", { aliases: ["-c"] }),
    where: option(text, "Print only the rows that meet this SQL condition"),
    order: option(text, 'Sort by this SQL, such as "total desc"', { aliases: ["-o"] }),
    param: paramOption,
    limit: option(integer, "Print at most this many rows"),
    offset: option(integer, "Skip this many rows"),
    ...outputOptions,
    ...connectionOptions,
  },
  async run({ path, dbtable, column, where, order, limit, offset, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    const table = quoteName(dbtable);
    // SQLite reads an unknown "name" as a string, unless it is qualified.
    const stored = column.length > 0 ? columnNames(connection, dbtable) : [];
    const columns = column.map((name) => `${table}.${quoteName(findColumn(name, stored) ?? name)}`);
    if (!where && !order) noteUnused({ "-p": options.param }, "without --where");
    const sql = [
      `select ${columns.join(", ") || "*"} from ${table}`,
      where && `where ${where}`,
      order && `order by ${order}`,
      (limit || offset) && `limit ${limit || -1} offset ${offset ?? 0}`,
    ].filter(Boolean).join("\n");
    await printQuery(connection, sql, await prepareSql(connection, { ...options, sql }), options);
  },
});
