import { UsageError } from "../base/errors.ts";
import {
  command,
  existingDatabase,
  existingFile,
  flag,
  integer,
  type Kind,
  many,
  option,
  repeated,
  text,
} from "../cli/command.ts";
import { note, say } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { tileOptions } from "../cli/options/tile.ts";
import { checkSearchSettings } from "../web/search/check.ts";
import { databaseFiles } from "../web/database-files.ts";
import { isLoopback } from "../web/security.ts";
import { startServer } from "../web/server.ts";
import { checkTiles } from "../web/tiles.ts";

function between(min: number, max: number): Kind<number> {
  return {
    ...integer,
    parse(words) {
      const value = integer.parse(words);
      if (value >= min && value <= max) return value;
      throw new UsageError(`${value} is not between ${min} and ${max}.`);
    },
  };
}

export default command({
  summary: "Browse databases and their histories on a read-only web site",
  description: "Tables with filters, facets and search; a SQL page that draws charts; and for " +
    "each history its changes over time, the data as of any date, diffs and each item's life. " +
    "Add .json or .csv to a page's path to get its data.",
  examples: [
    "strata serve fires.db --open",
    "strata serve search.db notes.db photos.db --config search.yml",
    "strata serve data.db --host 0.0.0.0 --port 8080 --allow-host data.example.com",
  ],
  args: { paths: many(existingDatabase, { required: true }) },
  options: {
    port: option(between(0, 65535), "The port to listen on; 0 takes any free one", {
      aliases: ["-p"],
      fallback: 8001,
    }),
    host: option(text, "The address to listen on", { fallback: "127.0.0.1" }),
    allowHost: repeated(text, "Also answer to this host name", { label: "NAME" }),
    open: flag("Open the site in a browser", { aliases: ["-o"] }),
    timeLimit: option(between(1, 3_600_000), "Stop a query after this many milliseconds", {
      label: "MS",
      fallback: 1000,
    }),
    maxRows: option(between(1, 1_000_000), "The most rows in one page or SQL result", {
      fallback: 1000,
    }),
    sizeLimit: option(between(1, 200), "The most megabytes in one value, page or SQL result", {
      label: "MB",
      fallback: 20,
    }),
    config: option(existingFile, "The config of `strata index`, for the search page's templates"),
    templateDebug: flag("Show the errors of search templates in the page"),
    ...tileOptions,
  },
  async run({ paths, host, port, allowHost, open, config, sizeLimit, ...rest }) {
    if (!config) noteUnused({ "--template-debug": rest.templateDebug }, "without --config");
    checkTiles(rest);
    await checkSearchSettings(config, note);
    const databases = databaseFiles(paths);
    const settings = { ...rest, databases, sizeLimit: sizeLimit * 1e6, searchConfig: config };
    const server = startServer(settings, { host, port, allowedHosts: allowHost, log: say });
    if (!isLoopback(host)) note("anyone who can reach this machine can read all of this data.");
    say(`Serving ${databases.map(({ name }) => name).join(", ")} at ${server.url} (Ctrl-C stops)`);
    if (open) (await import("../web/open-browser.ts")).openBrowser(server.url, note);
    await server.finished;
  },
});
