import { command, existingDatabase, flag, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { listingOptions, printListing } from "../cli/options/listing.ts";
import { outputOptions } from "../cli/options/output.ts";
import { tableNames, virtualTableUsing } from "../tables/introspect.ts";

export default command({
  summary: "List the tables",
  examples: ["strata tables shop.db --counts --table", "strata tables shop.db orders --columns"],
  args: { path: existingDatabase, tables: many(text) },
  options: {
    fts4: flag("List only FTS4 full-text tables"),
    fts5: flag("List only FTS5 full-text tables"),
    ...listingOptions,
    ...outputOptions,
    ...connectionOptions,
  },
  async run({ path, tables, fts4, fts5, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    const modules = [...fts4 ? ["FTS4"] : [], ...fts5 ? ["FTS5"] : []];
    const names = tableNames(connection).filter((name) =>
      modules.length === 0 || modules.includes(virtualTableUsing(connection, name) ?? "")
    );
    await printListing(connection, "table", { names, chosen: tables }, options);
  },
});
