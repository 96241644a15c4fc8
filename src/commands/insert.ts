import { command, flag } from "../cli/command.ts";
import { insertArguments, insertOptions, runInsert } from "../cli/options/insert.ts";

export default command({
  summary: "Load rows from a file into a table, creating it if need be",
  description: `FILE may be JSON, newline-delimited JSON, CSV, TSV, YAML, XML, HTML, xlsx or \
Parquet, and its format is found from its name or content. - is standard input.

A new table gets the column types that keep every value of the whole input. An existing table keeps \
its own. If any row is bad, its line is named and the database is left as it was.

--convert runs JavaScript or Python on each row (or line, or text). It may edit row, or return a new row or \
an array of rows.`,
  examples: [
    "strata insert shop.db orders orders.csv --pk id",
    "curl -s $URL | strata insert feed.db posts - --path data.items --pk id --replace",
    "strata insert shop.db people people.csv --convert 'row.name = row.name.trim()'",
    "tail -f app.log | strata insert logs.db lines - --lines --batch-size 1",
  ],
  args: insertArguments,
  options: {
    ...insertOptions,
    ignore: flag("Pass over the rows whose primary key is taken"),
    replace: flag("Replace the rows that have the same primary key"),
    truncate: flag("Delete the table's rows first"),
  },
  run: runInsert,
});
