import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { StrataError, UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { command, database, filePath, flag, folderPath, option, text } from "../cli/command.ts";
import { withConnection } from "../cli/options/connection.ts";
import { configuredHistories, type ConfiguredHistory } from "../cli/options/history-config.ts";
import { publishReported, withSiteConfig } from "../cli/options/publish.ts";
import { scrapeKeys } from "../cli/options/scrape.ts";
import { reportSummary } from "../cli/reports/history.ts";
import { note, say } from "../cli/streams.ts";
import { WorkTree } from "../git/work-tree.ts";
import { scrapeSources, type Source, updateHistory } from "../scrape/scrape.ts";
import { CONFIG, DATABASE, SITE } from "../scrape/starter-files.ts";

export default command({
  summary: "Fetch, commit, import and publish, as strata.yaml says",
  description: `A bad scrape is tried again and never committed, and the exit code is then 1. The
    site is published if the file has keys under site:. \`strata init\` writes such a file.`,
  examples: ["strata scrape", "strata scrape --config ~/fires/strata.yaml --site /var/www/fires"],
  options: {
    config: option(filePath, "The config file", { fallback: CONFIG }),
    push: flag("Pull first, and push the commits"),
    database: option(database, `The database, if not ${DATABASE} beside the config file`),
    site: option(folderPath, `The site's folder, if not ${SITE} beside the config file`),
    url: option(text, "Where the site will be, for the links in its feed", { label: "URL" }),
  },
  async run({ config, push, url, ...given }) {
    if (!statOrNull(config)?.isFile) {
      throw new UsageError(`There is no ${config}. Write one with: strata init URL`);
    }
    const folder = dirname(config);
    const tree = await WorkTree.around(folder);
    if (!tree) throw new StrataError(`${config} is not in a git repository. Run git init there.`);
    using _lock = await tree.lock();
    // Before the file is read, because it may have changed too.
    if (push) await tree.pull();
    const histories = configuredHistories(config);
    const site = await withSiteConfig(config, { url: url || undefined });
    const publishes = given.site !== undefined ||
      Object.values(site).some((value) => `${value}` !== "");
    const sources = histories.map((history) => sourceOf(history, tree, config, site.label));
    if (!sources.some(Boolean)) {
      throw new StrataError(`No history in ${config} has a url: under scrape:.`);
    }

    const outcomes = await scrapeSources(tree, sources.flatMap((source) => source ?? []), push);
    for (const { source, subject, error } of outcomes) {
      say(error ? `Error: ${error.message}` : `${source.path}: ${subject ?? "unchanged"}`);
    }
    const path = given.database ?? relative(".", resolve(folder, DATABASE));
    const mayRebuild = !await tree.isShallow();
    await withConnection(path, {}, async (connection) => {
      let hasHistory = false;
      for (const [i, { file, options }] of histories.entries()) {
        const outcome = outcomes.find(({ source }) => source === sources[i]);
        if (outcome?.error && !(statOrNull(file!) && await tree.head())) continue;
        const isConfirmed = outcome !== undefined && !outcome.error && !outcome.subject;
        const state = { isConfirmed, mayRebuild };
        const report = { ...options, database: path, isOneOfSeveral: histories.length > 1 };
        for (const summary of await updateHistory(connection, file, { ...options, note }, state)) {
          reportSummary(summary, { ...report, noun: "commit" });
        }
        hasHistory = true;
      }
      if (!publishes || !hasHistory) return;
      await publishReported(connection, given.site ?? relative(".", resolve(folder, SITE)), site);
    });
    return outcomes.some(({ error }) => error) ? 1 : 0;
  },
});

function sourceOf(
  { file, options, section }: ConfiguredHistory,
  tree: WorkTree,
  config: string,
  label: string | undefined,
): Source | undefined {
  const scrape = section.section("scrape");
  const { url, ...request } = scrape.values(scrapeKeys);
  if (url === undefined && Object.keys(request).length === 0) return undefined;
  const fail = (problem: string): StrataError =>
    section.file.errorAt(scrape.node!, `"scrape" ${problem}`);
  if (url === undefined) throw fail("needs a url");
  const { repo, branch, versionBy, versionPerFile } = options;
  if ((repo ?? branch) !== undefined) throw fail("commits here, so it goes with no repo or branch");
  if (file === undefined || /[*?]/.test(basename(file)) || statOrNull(file)?.isDirectory) {
    throw fail("needs one file to write");
  }
  const home = dirname(config);
  const absolute = resolve(Deno.realPathSync(home), relative(home, file));
  const path = relative(Deno.realPathSync(tree.top), absolute).replaceAll("\\", "/");
  if (/^(\.\.|\.git)(\/|$)/i.test(path) || isAbsolute(path)) {
    throw fail("needs a file in this repository");
  }
  // Where each date is a version, an id repeats within the file.
  const byRecord = versionBy !== undefined || versionPerFile
    ? { ids: [], versionBy: undefined }
    : {};
  return { ...request, url, path, note, reading: { ...options, ...byRecord, label } };
}
