import { choice, command, existingDatabase, many, option, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { print } from "../cli/streams.ts";
import { diagram } from "../tables/describe/diagram.ts";

export default command({
  summary: "Print a diagram of tables and foreign keys, for Graphviz or Mermaid",
  description: "With no TABLES, every ordinary table is drawn.",
  examples: [
    "strata diagram shop.db | dot -Tsvg > shop.svg",
    "strata diagram shop.db orders customers --format mermaid",
  ],
  args: { path: existingDatabase, tables: many(text) },
  options: {
    format: option(choice("graphviz", "mermaid"), "The diagram's language", {
      fallback: "graphviz" as const,
    }),
    ...connectionOptions,
  },
  async run({ path, tables, format, ...settings }) {
    using connection = await openConnection(path, { ...settings, readonly: true });
    print(
      diagram(connection, { tables: tables.length > 0 ? tables : undefined, format }).trimEnd(),
    );
  },
});
