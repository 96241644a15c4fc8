import {
  command,
  existingDatabase,
  flag,
  integer,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { outputGiven, outputOptions, printQuery } from "../cli/options/output.ts";
import { note, print } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { requireFts } from "../tables/fts/detect.ts";
import { lenientQuery, quoteFts } from "../tables/fts/query.ts";
import { searchSql } from "../tables/fts/search.ts";

export default command({
  summary: "Print the rows that match a full-text search, the best first",
  description: `Q may use SQLite's search syntax: "a phrase", prefix*, AND, OR, NOT, NEAR and
    column:word. A Q that is not valid in that syntax is searched for as plain words.`,
  examples: [
    "strata search news.db articles wildfire",
    "strata search news.db articles 'fire NOT drill' -c headline --limit 10 -t",
  ],
  args: { path: existingDatabase, dbtable: text, q: text },
  options: {
    order: option(text, "Sort by 'COLUMN' or 'COLUMN desc'", { aliases: ["-o"] }),
    column: repeated(text, "Print this column", { aliases: ["-c"] }),
    limit: option(integer, "Print at most this many rows"),
    sql: flag("Print the SQL and do not run it"),
    quote: flag("Search for the words of Q, with no search syntax"),
    ...outputOptions,
    ...connectionOptions,
  },
  async run({ path, dbtable, q, order, column, limit, sql, quote, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    const statement = searchSql(connection, dbtable, { columns: column, orderBy: order, limit });
    if (sql) noteUnused({ "--quote": quote, ...outputGiven(options) }, "with --sql");
    if (sql) return print(statement);
    const index = requireFts(connection, dbtable);
    const query = quote ? quoteFts(q) : lenientQuery(connection, index.name, q);
    if (!quote && query !== q) note(`That is not valid search syntax; searching for ${query}`);
    await printQuery(connection, statement, { query }, options);
  },
});
