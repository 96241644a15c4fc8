import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { listingOptions, printListing } from "../cli/options/listing.ts";
import { outputOptions } from "../cli/options/output.ts";
import { viewNames } from "../tables/introspect.ts";

export default command({
  summary: "List the views",
  examples: ["strata views shop.db --columns --schema"],
  args: { path: existingDatabase, views: many(text) },
  options: { ...listingOptions, ...outputOptions, ...connectionOptions },
  async run({ path, views, ...options }) {
    using connection = await openConnection(path, { ...options, readonly: true });
    const names = viewNames(connection);
    await printListing(connection, "view", { names, chosen: views }, options);
  },
});
