import { command, existingDatabase, existingFile, folderPath, option } from "../cli/command.ts";
import { openConnection } from "../cli/options/connection.ts";
import { publishOptions, publishReported, withSiteConfig } from "../cli/options/publish.ts";

export default command({
  summary: "Write a database's histories as a web site that needs no server",
  description:
    "Charts, the latest changes, a map, every item's timeline, the data as of any date, " +
    "a feed and downloads. The folder must be new or empty, or hold a site that strata published.",
  examples: [
    'strata publish fires.db site --title "California fires" --measure AcresBurned',
    "strata publish data.db site --config strata.yaml",
    "strata publish staff.db site --exclude email --include-database",
  ],
  args: { path: existingDatabase, folder: folderPath },
  options: {
    ...publishOptions,
    config: option(existingFile, "Take options from the site: section of a strata.yaml"),
  },
  async run({ path, folder, config, ...flags }) {
    const options = await withSiteConfig(config, flags);
    using connection = await openConnection(path, { readonly: true });
    await publishReported(connection, folder, options);
  },
});
