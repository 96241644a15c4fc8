// A command's histories: those of its --config file, with its flags over them.
import { StrataError } from "../../base/errors.ts";
import { didYouMean } from "../../base/wording.ts";
import { needsClone } from "../../git/address.ts";
import type { ImportOptions } from "../../history/options.ts";
import { overlaid } from "../../history/settings/decisions.ts";
import { filePath, option } from "../command.ts";
import { ConfigFile, type Section } from "../config.ts";
import { asOptions, configurableOptions, type Flags, gitOptions, givenFlags } from "./history.ts";

export interface ConfiguredHistory {
  file?: string;
  options: ImportOptions & { namespace: string };
  /** Its part of the file, in which other commands have sections of their own. */
  section: Section;
}

const HISTORY_KEYS = { file: option(filePath, "The file, folder or glob"), ...configurableOptions };

/** All of them, or the one that a namespace or a file picks. */
export function configuredHistories(
  path: string,
  flags: Flags = {},
  file?: string,
): ConfiguredHistory[] {
  const config = new ConfigFile(path);
  const given = givenFlags(flags);
  const all = Array.from(config.histories(), ([namespace, section]) => {
    const { file, ...values } = section.values(HISTORY_KEYS, ["scrape"]);
    const saved = asOptions(values);
    if (saved.repo !== undefined && !needsClone(saved.repo)) {
      saved.repo = config.resolve(saved.repo);
    }
    saved.imports &&= saved.imports.map((name) => name[0] === "." ? config.resolve(name) : name);
    const options = { namespace, ...withoutDecisions(saved), ...given, ...overlaid(saved, given) };
    // With a repository, a file is named from its top.
    const path = file === undefined || options.repo !== undefined ? file : config.resolve(file);
    return { name: namespace, file: path, options, section };
  });
  if (all.length === 0) throw new StrataError(`${config.path} has nothing under "histories".`);
  if (all.length === 1) return [{ ...all[0], file: file ?? all[0].file }];
  if (given.namespace === undefined && file === undefined) return all;
  const picked = all.filter((each) =>
    given.namespace === undefined ? sameName(each.file, file!) : each.name === given.namespace
  );
  if (picked.length > 0) return picked.map((each) => ({ ...each, file: file ?? each.file }));
  const names = all.map(({ name }) => name);
  throw new StrataError(
    `${config.path} has several histories.${didYouMean(given.namespace ?? "", names)} ` +
      `Choose one with -n: ${names.join(", ")}.`,
  );
}

/** The one history of a config file that a command on a single file goes by. */
export function configuredFor(path: string, flags: Flags, file: string): ImportOptions {
  const [{ options }, other] = configuredHistories(path, flags, file);
  if (other) throw new StrataError(`${path} has several histories of ${file}. Choose one with -n.`);
  if (options.versionBy !== undefined) {
    throw new StrataError(`"version-by" in ${path} is only for strata history.`);
  }
  // The rest says which commits to read.
  return Object.fromEntries(Object.entries(options).filter(([key]) => !(key in gitOptions)));
}

function withoutDecisions(options: ImportOptions): ImportOptions {
  const decided = overlaid(options);
  return Object.fromEntries(Object.entries(options).filter(([key]) => !(key in decided)));
}

function sameName(path: string | undefined, other: string): boolean {
  return path?.split(/[\\/]/).at(-1) === other.split(/[\\/]/).at(-1);
}
