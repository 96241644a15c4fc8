// The options that `history`, `snapshot`, `diff` and a config file share.
import type { Format } from "../../formats/read/reader.ts";
import type { ImportOptions } from "../../history/options.ts";
import {
  choice,
  existingFile,
  flag,
  folderPath,
  option,
  type Parsed,
  repeated,
  text,
  toggle,
  tuple,
} from "../command.ts";
import { languageOf, languageOptions } from "./language.ts";
import { readOptions } from "./read.ts";

const column = { label: "COLUMN" };
const commit = { label: "COMMIT" };

/** How records are matched from one version to the next. */
export const itemOptions = {
  ids: repeated(text, "A column that identifies an item; a.b is nested", { name: "id", ...column }),
  idFromContent: flag("Identify an item by its whole content"),
  looseIds: toggle("Match ids whatever their case, padding and footnote marks"),
  keepMissingIds: toggle("Identify a record that lacks the id by its content"),
  mergeTwins: toggle("Count identical records once"),
  ignoreDuplicateIds: toggle("Of records with the same id, keep the first"),
  ignore: repeated(text, "A column to leave out", column),
  noise: repeated(text, "A column that is stored, but makes no version by itself", column),
  numbers: repeated(text, "A text column whose numbers are stored as numbers", {
    name: "number",
    ...column,
  }),
  renames: repeated(tuple(text, text), "A column that was renamed", {
    name: "rename",
    label: "OLD NEW",
  }),
  findRenames: toggle("Find renamed columns by their values"),
};

/** How a version becomes records. */
export const decodeOptions = {
  ...readOptions,
  alsoAt: repeated(text, "Where the records are if they are not at --path", { label: "PATH" }),
  convert: option(text, "Code that turns the file's `content` into records", { label: "CODE" }),
  imports: repeated(text, "A module for --convert", { name: "import", label: "MODULE" }),
  ...languageOptions,
  exec: option(text, "A shell command that reads the file and prints records", {
    label: "COMMAND",
  }),
};

const storeOptions = {
  ...itemOptions,
  always: repeated(text, "A column to store in every version row", column),
  fullVersions: flag("Store every column in every version row"),
  reappearAsNew: flag("Count an id that leaves and comes back as a new item"),
  skipBadScrapes: toggle("Go past errors, and versions that briefly lose most records"),
  csv: flag("Read CSV or TSV, whatever the file is called"),
  dialect: option(
    choice("excel", "excel-tab", "unix"),
    "Read CSV with commas, or (excel-tab) tabs",
  ),
  ...decodeOptions,
};

/** Which commits are read, and what a version is. */
export const gitOptions = {
  repo: option(folderPath, "The repository's folder or URL, if FILE does not lead to it", {
    label: "REPO",
  }),
  branch: option(text, "The branch to read, if not the checked-out one"),
  startAt: option(text, "Begin with this commit", commit),
  startAfter: option(text, "Begin after this commit", commit),
  skip: repeated(text, "Leave out this commit", commit),
  accept: repeated(text, "Take this commit though it looks like a bad scrape", commit),
  skipErrors: flag("Go past versions that cannot be read, and list them"),
  firstParent: flag("Leave out the commits of merged branches"),
  follow: toggle("Follow the file through renames"),
  versionPerFile: toggle("Take each new file in the folder as a version"),
  versionBy: option(text, "Take each date in this column as a version", column),
};

/** Where the options that are not given come from. */
export const sourceOptions = {
  auto: flag("Survey the data for the options that are not given"),
  config: option(existingFile, "Take options from a strata.yaml"),
};

export const recordOptions = {
  ...sourceOptions,
  namespace: option(text, "The prefix of the tables' names, if not item", { aliases: ["-n"] }),
  ...storeOptions,
  rebuild: flag("Replace what the namespace holds"),
  wal: flag("Put the database in WAL mode"),
  debug: flag("Keep each version's whole record in a table named debug"),
  silent: flag("Show no progress bar and no summary"),
};

/** The keys of a history in a config file. */
export const configurableOptions = { ...gitOptions, ...storeOptions };

export type Flags = Partial<Parsed<typeof recordOptions & typeof gitOptions>>;

/** As library options. A flag that is absent decides nothing, and `--noise ''` decides on none. */
export function givenFlags(flags: Flags): ImportOptions {
  const declared: Record<string, { negatable?: boolean }> = configurableOptions;
  const isGiven = ([key, value]: [string, unknown]): boolean =>
    Array.isArray(value) ? value.length > 0 : value !== false || Boolean(declared[key]?.negatable);
  const given: Flags = Object.fromEntries(Object.entries(flags).filter(isGiven));
  const [noise, numbers] = [given.noise, given.numbers].map((names) => names?.filter(Boolean));
  const options = asOptions({ ...given, noise, numbers });
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** Some flags mean something else to the library, or nothing. */
export function asOptions(flags: Flags): ImportOptions {
  const { csv, dialect, python: _python, js: _js, config: _config, silent: _silent, ...rest } =
    flags;
  const format: Format | undefined = flags.format ?? (csv || dialect ? "csv" : undefined);
  const delimiter = flags.delimiter ?? (dialect && (dialect === "excel-tab" ? "\t" : ","));
  return {
    ...rest,
    format,
    delimiter,
    ...languageOf(flags, flags.convert !== undefined || flags.config !== undefined),
  };
}
