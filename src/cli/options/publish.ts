// The options of `publish`, which are also the keys of `site:` in strata.yaml.
import { flag, option, repeated, text } from "../command.ts";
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
