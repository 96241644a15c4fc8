import { command, existingDatabase } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { printLines } from "../cli/options/output.ts";
import { dumpStatements } from "../tables/describe/dump.ts";

export default command({
  summary: "Print SQL that recreates the database with all of its rows",
  examples: ["strata dump shop.db > shop.sql"],
  args: { path: existingDatabase },
  options: connectionOptions,
  async run({ path, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    printLines(dumpStatements(connection));
  },
});
