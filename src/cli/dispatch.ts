// From a command line to an exit code.
import { StrataError, UsageError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { didYouMean } from "../base/wording.ts";
import { type Command, statOrNull } from "./command.ts";
import { parseCommandLine } from "./parse.ts";
import { ClosedPipe, say, writeOut } from "./streams.ts";

export type Loader = () => Promise<{ default: Command }>;

export interface Catalog {
  /** Commands by task. A name of two words is a subcommand. */
  groups: Record<string, Record<string, Loader>>;
  /** Other spellings of a command's name. */
  aliases: Record<string, string>;
  /** The command that runs when the first word is a database. */
  fallback: string;
}

export async function dispatch(catalog: Catalog, words: string[]): Promise<number> {
  let helpCommand = "strata --help";
  try {
    const found = findCommand(catalog, words);
    if (!found) return await answerWithoutCommand(catalog, words);
    helpCommand = `strata ${found.name} --help`;
    const command = (await found.load()).default;
    const request = parseCommandLine(command, found.words);
    if (request === "version") writeVersion();
    else if (request === "help") {
      writeOut((await import("./help.ts")).commandHelp(found.name, command));
    } else return await command.run(request.values) ?? 0;
    return 0;
  } catch (error) {
    return report(error, helpCommand);
  }
}

function loadersOf(catalog: Catalog): Map<string, Loader> {
  return new Map(Object.values(catalog.groups).flatMap((group) => Object.entries(group)));
}

function findCommand(
  catalog: Catalog,
  words: string[],
): { name: string; load: Loader; words: string[] } | undefined {
  const loaders = loadersOf(catalog);
  const [first = "", second] = words;
  const alias = Object.hasOwn(catalog.aliases, first) ? catalog.aliases[first] : first;
  const readings: [string, number][] = [[`${first} ${second}`, 2], [alias, 1]];
  if (startsQuery(first) && !hasSubcommands(loaders, first)) readings.push([catalog.fallback, 0]);
  for (const [name, used] of readings) {
    const load = loaders.get(name);
    if (load) return { name, load, words: words.slice(used) };
  }
}

function hasSubcommands(loaders: Map<string, Loader>, word: string): boolean {
  return [...loaders.keys()].some((name) => name.startsWith(word + " "));
}

/** A word that is neither a path nor an option is more likely a mistyped command. */
function startsQuery(word: string): boolean {
  if (["-h", "--help", "--version"].includes(word)) return false;
  return /^-|[.:/\\]/.test(word) || statOrNull(word)?.isFile === true;
}

async function answerWithoutCommand(catalog: Catalog, words: string[]): Promise<number> {
  if (words[0] === "help") return dispatch(catalog, [...words.slice(1), "--help"]);
  const loaders = loadersOf(catalog);
  const prefix = hasSubcommands(loaders, words[0]) ? `${words[0]} ` : "";
  const word = words[prefix ? 1 : 0] ?? "--help";
  if (word === "--version") writeVersion();
  else if (word === "--help" || word === "-h") {
    writeOut(await (await import("./help.ts")).overviewHelp(catalog, prefix));
  } else {
    const suggestion = didYouMean(prefix + word, loaders.keys());
    throw new UsageError(`No such command or database: ${prefix}${word}.${suggestion}`);
  }
  return 0;
}

function writeVersion(): void {
  writeOut(`strata, version ${VERSION}\n`);
}

function report(thrown: unknown, helpCommand: string): number {
  // A failure while cleaning up hides the one that matters.
  let error = thrown;
  while (error instanceof Error && "suppressed" in error) error = error.suppressed;
  if (error instanceof ClosedPipe) return 0;
  if (error instanceof UsageError) {
    say(`Error: ${error.message}\nTry '${helpCommand}' for help.`);
    return 2;
  }
  if (error instanceof StrataError || isSystemError(error)) say(`Error: ${error.message}`);
  else say(`Error: ${error instanceof Error ? error.stack : error}\nThis is a bug in strata.`);
  return 1;
}

function isSystemError(error: unknown): error is Error {
  return error instanceof Error &&
    (error.message.includes("(os error ") || Object.hasOwn(Deno.errors, error.name));
}
