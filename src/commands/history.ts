import {
  command,
  database,
  filePath,
  flag,
  folderPath,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { withConnection } from "../cli/connection.ts";
import { csvSettings, recordOptions, reportSummary } from "../cli/history-options.ts";
import { ProgressBar } from "../cli/progress.ts";
import { note } from "../cli/streams.ts";
import { importHistory } from "../history/import/import-history.ts";

const commit = { label: "COMMIT" };

export default command({
  summary: "Import a file's whole git history",
  description: `Reads every version of FILE (JSON, NDJSON, CSV, TSV, YAML or XML) and, with --id,
    stores what was added, changed and removed in each commit. Run it again to add the new commits.

    FILE may be a folder or a quoted glob: the records of all its files make up a version, and the
    column _file holds each one's path.`,
  examples: [
    "strata history fires.db incidents.json --id UniqueId --path Incidents",
    "strata history trees.db data/trees.csv --repo ../tree-scraper --id TreeID --ignore scraped_at",
    "strata history stations.db 'stations/*.json' --id _file",
  ],
  args: { database, file: filePath },
  options: {
    repo: option(folderPath, "The repository, if FILE does not lead to it"),
    branch: option(text, "The branch to read, if not the checked-out one"),
    ...recordOptions,
    startAt: option(text, "Begin with this commit", commit),
    startAfter: option(text, "Begin after this commit", commit),
    skip: repeated(text, "Leave out this commit", commit),
    skipErrors: flag("Go past versions that cannot be read, and list them"),
    firstParent: flag("Leave out the commits of merged branches"),
    follow: flag("Follow the file through renames"),
  },
  async run({ database, file, ...options }) {
    const summary = await withConnection(database, {}, async (connection) => {
      using bar = new ProgressBar("commits", options);
      const onProgress = (done: number, total: number): void => bar.update(done, total);
      const settings = { ...options, ...csvSettings(options), note, onProgress };
      return await importHistory(connection, file, settings);
    });
    reportSummary(summary, "commit", options);
  },
});
