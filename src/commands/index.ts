import { count, grouped } from "../base/wording.ts";
import { command, database, flag, inputFile, option, repeated, text } from "../cli/command.ts";
import { connectionOptions, openConnection, withConnection } from "../cli/options/connection.ts";
import { ProgressBar } from "../cli/progress.ts";
import { note, say } from "../cli/streams.ts";
import { buildSearchIndex } from "../search/build.ts";
import { readSearchConfig } from "../search/config.ts";

export default command({
  summary: "Build one search index over many databases",
  description: `CONFIG is a YAML or JSON file that lists database files, each with named rules.
    A rule's "sql" selects a key, and any of title, timestamp, search_1, category and is_public.

    Run it again to take in what was added, changed or removed. Search the index at /-/beta with
    'strata serve PATH --config CONFIG'.`,
  examples: [
    "strata index search.db search.yml",
    "strata index search.db search.yml -d notes.db --tokenize none",
  ],
  args: { path: database, config: inputFile },
  options: {
    tokenize: option(text, "The tokenizer, or none. A new index has porter, which stems words"),
    databases: repeated(text, "Run only this database's rules", {
      name: "database",
      aliases: ["-d"],
    }),
    prune: flag("Remove the items of databases that CONFIG does not name"),
    ...connectionOptions,
  },
  async run({ path, config, loadExtension, ...options }) {
    const rules = await readSearchConfig(config);
    using bar = new ProgressBar("rows");
    const { items, added, changed, removed } = await withConnection(
      path,
      { loadExtension },
      (connection) =>
        buildSearchIndex(connection, rules, {
          ...options,
          openSource: (source) => openConnection(source, { loadExtension, readonly: true }),
          progress: (rows) => bar.update(rows),
          note,
        }),
    );
    say(
      `${path} has ${count(items, "item")}: ${grouped(added)} added, ` +
        `${grouped(changed)} changed, ${grouped(removed)} removed`,
    );
  },
});
