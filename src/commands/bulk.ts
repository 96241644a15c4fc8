import { count } from "../base/wording.ts";
import { command, database, inputFile, text } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { feedOptionsOf, inputOptions } from "../cli/options/input.ts";
import { languageOf } from "../cli/options/language.ts";
import { ProgressBar } from "../cli/progress.ts";
import { readOptions } from "../cli/options/read.ts";
import { functionsOption, prepareSql } from "../cli/options/sql.ts";
import { say } from "../cli/streams.ts";
import { runBulk } from "../loading/bulk.ts";

export default command({
  summary: "Run one SQL statement for each record of a file",
  description:
    `Each :name in the SQL takes the record's value of that name. FILE is read as insert \
reads it, but CSV cells stay text. If any record fails, the database is left as it was.`,
  examples: [
    `strata bulk shop.db "update products set price = :price where sku = :sku" prices.csv`,
  ],
  args: { database, sql: text, file: inputFile },
  options: {
    ...inputOptions,
    types: readOptions.types,
    functions: functionsOption,
    ...connectionOptions,
  },
  async run(values) {
    const { database, sql, file, functions, batchSize, silent } = values;
    languageOf(values, functions.length > 0 || values.convert !== undefined);
    const { records, changes } = await withConnection(database, values, async (connection) => {
      using bar = new ProgressBar("bytes", { silent });
      await prepareSql(connection, functions.length > 0 ? values : { sql });
      return await runBulk(connection, sql, file, {
        ...await feedOptionsOf(values, bar),
        batchSize,
      });
    });
    if (silent || !Deno.stderr.isTerminal()) return;
    say(`${count(records, "record")} changed ${count(changes, "row")}`);
  },
});
