import { command, database, filePath, optional } from "../cli/command.ts";
import { withConnection } from "../cli/options/connection.ts";
import { type Flags, gitOptions, givenFlags, recordOptions } from "../cli/options/history.ts";
import { reportSummary, reportSurvey } from "../cli/reports/history.ts";
import { ProgressBar } from "../cli/progress.ts";
import { note } from "../cli/streams.ts";
import { importHistory } from "../history/import/import-history.ts";
import { findNamespace, namespaceNames } from "../history/namespace.ts";
import type { ImportOptions } from "../history/options.ts";
import type { Connection } from "../sqlite/connection.ts";

export default command({
  summary: "Import a file's whole git history",
  description:
    `Stores what was added, changed and removed in each version of FILE, which may also be
    a folder or a quoted glob. --auto finds the options, and the file too where one clearly leads.

    The options are stored, so with no FILE the database is brought up to date.`,
  examples: [
    "strata history outages.db --auto",
    "strata history outages.db",
    "strata history fires.db incidents.json --id UniqueId --path Incidents",
    "strata history stations.db 'stations/*.json' --id _file",
  ],
  args: { database, file: optional(filePath) },
  options: { ...recordOptions, ...gitOptions },
  async run({ database, file, ...flags }) {
    const { silent } = flags;
    await withConnection(database, {}, async (connection) => {
      const histories = await historiesFor(connection, file, flags);
      for (const { file, options } of histories) {
        using bar = new ProgressBar("commits", flags);
        const summary = await importHistory(connection, file, {
          ...options,
          note,
          onProgress: (done, total) => bar.update(done, total),
          onSurvey: (survey) => reportSurvey(survey, silent),
        });
        const [{ namespace }, isOneOfSeveral] = [options, histories.length > 1];
        reportSummary(summary, { noun: "commit", database, namespace, silent, isOneOfSeveral });
      }
    });
  },
});

/** Those of the config file; else the one that is named; else all that the database has. */
async function historiesFor(
  connection: Connection,
  file: string | undefined,
  flags: Flags,
): Promise<{ file?: string; options: ImportOptions }[]> {
  if (flags.config !== undefined) {
    const { configuredHistories } = await import("../cli/options/history-config.ts");
    return configuredHistories(flags.config, flags, file);
  }
  const options = givenFlags(flags);
  if (file !== undefined || options.namespace !== undefined) return [{ file, options }];
  const names = namespaceNames(connection)
    .filter((name) => findNamespace(connection, name)?.settings?.file !== null);
  if (names.length === 0) return [{ options }];
  return names.map((namespace) => ({ options: { ...options, namespace } }));
}
