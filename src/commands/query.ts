import { command, text } from "../cli/command.ts";
import { print } from "../cli/streams.ts";
import { Connection } from "../sqlite/connection.ts";

export default command({
  summary: "Run SQL and print the rows",
  examples: ['strata query data.db "select 1"'],
  args: { path: text, sql: text },
  run({ path, sql }) {
    using db = new Connection(path);
    print(JSON.stringify(db.all(sql)));
  },
});
