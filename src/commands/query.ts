import { statOrNull } from "../base/stat.ts";
import { command, database, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { launchedAs } from "../cli/launch.ts";
import { outputOptions, printQuery, rawOptions } from "../cli/options/output.ts";
import { prepareSql, sqlOptions } from "../cli/options/sql.ts";
import { SqliteError } from "../sqlite/error.ts";

export default command({
  summary: "Run a SQL statement and print its rows",
  description: "The word query may be left out. With - as the SQL, it is read from standard " +
    "input. A statement that returns no rows prints the number of rows that it changed.",
  examples: [
    'strata shop.db "select * from orders where total > :least" -p least 100',
    'strata query shop.db "select city, count(*) from customers group by 1" --table',
    "strata shop.db - --csv < report.sql",
  ],
  args: { path: database, sql: text },
  options: { ...outputOptions, ...rawOptions, ...sqlOptions, ...connectionOptions },
  async run({ path, sql, ...options }) {
    if (sql === "-") sql = await new Response(Deno.stdin.readable).text();
    const isNew = path !== ":memory:" && statOrNull(path) === null;
    try {
      using connection = await openConnection(path, options);
      const params = await prepareSql(connection, { ...options, sql });
      await printQuery(connection, sql, params, options);
    } catch (error) {
      if (isNew && error instanceof SqliteError && error.message.startsWith("no such table")) {
        error.message += ` (the file ${path} does not exist)`;
      }
      throw error;
    } finally {
      // Only a statement that wrote something leaves a new database behind.
      // Scripts for sqlite-utils may count on an empty one.
      const keepsEmpty = launchedAs() === "sqlite-utils";
      if (isNew && !keepsEmpty && statOrNull(path)?.size === 0) Deno.removeSync(path);
    }
  },
});
