// The shape of the list of commands, and finding in it the one that a command line names.
import { statOrNull } from "../base/stat.ts";
import type { Command } from "./command.ts";

export type Loader = () => Promise<{ default: Command }>;

export interface Catalog {
  /** Commands by task. A name of two words is a subcommand. */
  groups: Record<string, Record<string, Loader>>;
  /** Other spellings of a command's name. */
  aliases: Record<string, string>;
  /** The command that runs when the first word is a database. */
  fallback: string;
  /** Names that the executable may be started under, and the words that each stands for. */
  tools: Record<string, string[]>;
  /** The commands of installed plugins. Not called when a built-in command runs. */
  plugins?: () => Promise<Record<string, Command>>;
}

export interface Found {
  name: string;
  load: Loader;
  /** What follows the command's name. */
  words: string[];
}

export function loadersOf(catalog: Catalog): Map<string, Loader> {
  return new Map(Object.values(catalog.groups).flatMap((group) => Object.entries(group)));
}

/** The catalog with plugins' commands as its last group. They cannot replace built-in ones. */
export async function withPlugins(catalog: Catalog): Promise<Catalog> {
  if (!catalog.plugins) return catalog;
  const added = Object.entries(await catalog.plugins())
    .filter(([name]) => !findNamed(catalog, name.split(" ")))
    .map(([name, command]): [string, Loader] => [
      name,
      () => Promise.resolve({ default: command }),
    ]);
  const groups = { ...catalog.groups, "From plugins": Object.fromEntries(added) };
  return { ...catalog, groups, plugins: undefined };
}

/** The command that the first one or two words name. */
export function findNamed(catalog: Catalog, words: string[]): Found | undefined {
  const loaders = loadersOf(catalog);
  const [first = "", second] = words;
  const single = Object.hasOwn(catalog.aliases, first) ? catalog.aliases[first] : first;
  for (const [name, used] of [[`${first} ${second}`, 2], [single, 1]] as const) {
    const load = loaders.get(name);
    if (load) return { name, load, words: words.slice(used) };
  }
}

/** The fallback command, unless the first word is more likely a mistyped command. */
export function findFallback(catalog: Catalog, words: string[]): Found | undefined {
  const [first = ""] = words;
  if (["-h", "--help", "--version"].includes(first) || hasSubcommands(catalog, first)) return;
  if (!/^-|[.:/\\]/.test(first) && !statOrNull(first)?.isFile) return;
  return findNamed(catalog, [catalog.fallback, ...words]);
}

export function hasSubcommands(catalog: Catalog, word: string): boolean {
  return [...loadersOf(catalog).keys()].some((name) => name.startsWith(word + " "));
}
