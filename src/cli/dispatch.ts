// From a command line to an exit code.
import { StrataError, UsageError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { didYouMean } from "../base/wording.ts";
import {
  type Catalog,
  findFallback,
  findNamed,
  hasSubcommands,
  loadersOf,
  withPlugins,
} from "./catalog.ts";
import { parseCommandLine } from "./parse.ts";
import { ClosedPipe, say, writeOut } from "./streams.ts";

/** Run a command line. `program` is the name that the executable was started under. */
export async function dispatch(catalog: Catalog, args: string[], program = ""): Promise<number> {
  const words = Object.hasOwn(catalog.tools, program) ? [...catalog.tools[program], ...args] : args;
  let helpCommand = "strata --help";
  try {
    if (!findNamed(catalog, words) && words[0] !== "--version") {
      catalog = await withPlugins(catalog);
    }
    const found = findNamed(catalog, words) ?? findFallback(catalog, words);
    if (!found) return await answerWithoutCommand(catalog, words);
    helpCommand = `strata ${found.name} --help`;
    const command = (await found.load()).default;
    const request = parseCommandLine(command, found.words);
    if (request === "version") writeVersion();
    else if (request === "help") {
      const { commandHelp, showHelp } = await import("./help.ts");
      showHelp(commandHelp(found.name, command));
    } else return await command.run(request.values) ?? 0;
    return 0;
  } catch (error) {
    return report(error, helpCommand);
  }
}

async function answerWithoutCommand(catalog: Catalog, words: string[]): Promise<number> {
  if (words[0] === "help") return dispatch(catalog, [...words.slice(1), "--help"]);
  const prefix = hasSubcommands(catalog, words[0]) ? `${words[0]} ` : "";
  const word = words[prefix ? 1 : 0] ?? "--help";
  if (word === "--version") writeVersion();
  else if (word === "--help" || word === "-h") {
    const { overviewHelp, showHelp } = await import("./help.ts");
    showHelp(await overviewHelp(catalog, prefix));
  } else {
    const suggestion = didYouMean(prefix + word, loadersOf(catalog).keys());
    const missing = prefix ? "command" : "command or database";
    throw new UsageError(`No such ${missing}: ${prefix}${word}.${suggestion}`);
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
