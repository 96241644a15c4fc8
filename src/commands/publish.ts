import { count } from "../base/wording.ts";
import { command, existingDatabase, existingFile, folderPath, option } from "../cli/command.ts";
import { openConnection } from "../cli/options/connection.ts";
import { publishOptions, withSiteConfig } from "../cli/options/publish.ts";
import { note, say } from "../cli/streams.ts";
import { publishSite } from "../web/publish/publish.ts";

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
    const { files, bytes, written, removed } = await publishSite(connection, folder, {
      ...options,
      note,
    });
    say(
      `Published ${folder}: ${count(files, "file")}, ${(bytes / 1e6).toFixed(1)} MB; ` +
        `${written} written, ${removed} removed.`,
    );
  },
});
