import { count } from "../base/wording.ts";
import { command, existingDatabase, folderPath } from "../cli/command.ts";
import { openConnection } from "../cli/options/connection.ts";
import { publishOptions } from "../cli/options/publish.ts";
import { note, say } from "../cli/streams.ts";
import { publishSite } from "../web/publish/publish.ts";

export default command({
  summary: "Write a database's histories as a web site that needs no server",
  description:
    "Charts, the latest changes, a map, every item's timeline, the data as of any date, " +
    "a feed and downloads. The folder must be new or empty, or hold a site that strata published.",
  examples: [
    'strata publish fires.db site --title "California fires" --measure AcresBurned',
    "strata publish staff.db site --exclude email --include-database",
  ],
  args: { path: existingDatabase, folder: folderPath },
  options: publishOptions,
  async run({ path, folder, ...options }) {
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
