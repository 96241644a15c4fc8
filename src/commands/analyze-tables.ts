import { printAnalysis } from "../cli/reports/analysis.ts";
import {
  command,
  existingDatabase,
  flag,
  integer,
  many,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";

export default command({
  summary: "Summarize the values in each column",
  description: "Counts the nulls, blanks and distinct values, and lists the most and least common.",
  examples: [
    "strata analyze-tables shop.db",
    "strata analyze-tables shop.db orders -c city --save",
  ],
  args: { path: existingDatabase, tables: many(text) },
  options: {
    column: repeated(text, "Analyze only this column", { aliases: ["-c"] }),
    save: flag("Also store the results, in the table _analyze_tables_"),
    commonLimit: option(integer, "How many common values to show", { fallback: 10 }),
    noMost: flag("Leave out the most common values"),
    noLeast: flag("Leave out the least common values"),
    ...connectionOptions,
  },
  async run({ path, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: !options.save });
    printAnalysis(connection, options);
  },
});
