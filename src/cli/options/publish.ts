// The options of `publish`, which are also the keys of `site:` in strata.yaml.
import { count } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { flag, option, type Parsed, repeated, text } from "../command.ts";
import { note, say } from "../streams.ts";
import { tileOptions } from "./tile.ts";

export const publishOptions = {
  title: option(text, "The site's title"),
  description: option(text, "What the data is"),
  source: option(text, "Where the data comes from: a URL, or words"),
  url: option(text, "Where the site will be, for the links in its feed", { label: "URL" }),
  measures: repeated(text, "Chart this column's sum; or avg:COLUMN, min: or max:", {
    name: "measure",
    label: "COLUMN",
  }),
  label: option(text, "The column to call items by", { label: "COLUMN" }),
  exclude: repeated(text, "Keep this column out of every file", { label: "COLUMN" }),
  includeDatabase: flag("Offer the database as a download"),
  namespaces: repeated(text, "Publish only this history", { name: "namespace", aliases: ["-n"] }),
  ...tileOptions,
};

type SiteOptions = Partial<Parsed<typeof publishOptions>>;

/** The `site:` of a config file, with flags over it. A flag adds to what the file excludes. */
export async function withSiteConfig(
  path: string | undefined,
  flags: SiteOptions = {},
): Promise<SiteOptions> {
  if (path === undefined) return flags;
  const saved = new (await import("../config.ts")).ConfigFile(path).site(publishOptions);
  const given = Object.entries(flags).filter(([, value]) =>
    Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false
  );
  const exclude = [...saved.exclude ?? [], ...flags.exclude ?? []];
  return { ...saved, ...Object.fromEntries(given), exclude };
}

export async function publishReported(
  connection: Connection,
  folder: string,
  options: SiteOptions,
): Promise<void> {
  const { publishSite } = await import("../../web/publish/publish.ts");
  const { files, bytes, written, removed } = await publishSite(connection, folder, {
    ...options,
    note,
  });
  say(
    `Published ${folder}: ${count(files, "file")}, ${(bytes / 1e6).toFixed(1)} MB; ` +
      `${written} written, ${removed} removed.`,
  );
}
