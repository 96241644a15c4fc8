// What may come next on a command line, worked out from the commands' declarations.
import { StrataError } from "../base/errors.ts";
import { Connection } from "../sqlite/connection.ts";
import { tableNames, viewNames } from "../tables/introspect.ts";
import { type Catalog, findFallback, findNamed, hasSubcommands, loadersOf } from "./catalog.ts";
import { statOrNull } from "../base/stat.ts";
import type { Command, Kind } from "./command.ts";
import { argumentsOf, type NamedOption, optionsOf } from "./parse.ts";

/** Words with their descriptions, or a kind of path for the shell to list. */
export type Suggestions = [word: string, description?: string][] | "file" | "folder";

/** The choices for `current`, the unfinished word that follows the words `before`. */
export async function suggest(
  catalog: Catalog,
  before: string[],
  current: string,
): Promise<Suggestions> {
  if (before[0] === "help") before = before.slice(1);
  const found = findNamed(catalog, before) ?? findFallback(catalog, before);
  if (found) {
    const choices = suggestWithin((await found.load()).default, found.words, current);
    return typeof choices === "string" ? choices : choices.filter(([w]) => w.startsWith(current));
  }
  if (before.length === 1 && hasSubcommands(catalog, before[0])) {
    return commandNames(catalog, `${before[0]} `, current);
  }
  if (before.length > 0) return [];
  if (current.startsWith("-")) {
    return ["--help", "--version"].filter((word) => word.startsWith(current)).map((word) => [word]);
  }
  const names = await commandNames(catalog, "", current);
  return names.length > 0 ? names : "file";
}

async function commandNames(
  catalog: Catalog,
  prefix: string,
  current: string,
): Promise<[string, string][]> {
  const names = new Map<string, string>();
  for (const [name, load] of loadersOf(catalog)) {
    if (!name.startsWith(prefix + current)) continue;
    const [word, subcommand] = name.slice(prefix.length).split(" ");
    const others = names.has(word) ? `${names.get(word)}, ` : "";
    names.set(word, subcommand ? others + subcommand : (await load()).default.summary);
  }
  return [...names];
}

function suggestWithin(command: Command, before: string[], current: string): Suggestions {
  const options = optionsOf(command);
  const positional: string[] = [];
  let optionsEnded = false;
  for (let i = 0; i < before.length; i++) {
    if (optionsEnded || !/^-./.test(before[i])) positional.push(before[i]);
    else if (before[i] === "--") optionsEnded = true;
    else {
      const kind = options.find(({ spellings }) => spellings.includes(before[i]))?.kind;
      i += kind?.arity ?? 0;
      if (kind && i >= before.length) return valuesOf(kind);
    }
  }
  if (current.startsWith("-") && !optionsEnded) return optionNames(options);
  const declared = argumentsOf(command);
  const argument = declared.find(({ many }, i) => many || i === positional.length);
  if (!argument) return optionNames(options);
  const namesTable = /^(db)?(table|view)(s|Names?)?$/.test(argument.key) && positional.length > 0;
  return namesTable ? tablesIn(positional[0]) : valuesOf(argument.kind);
}

function optionNames(options: NamedOption[]): Suggestions {
  return options.filter((option) => !option.hidden)
    .flatMap(({ spellings, negation, help }) =>
      [...spellings, ...negation ? [negation] : []].map((word): [string, string] => [word, help])
    )
    .concat([["--help", "Show this command's help"]]);
}

function valuesOf(kind: Kind<unknown>): Suggestions {
  return kind.completes ?? kind.choices?.map((choice) => [choice]) ?? [];
}

function tablesIn(path: string): Suggestions {
  if (!statOrNull(path)?.isFile) return [];
  try {
    using connection = new Connection(path, { readonly: true });
    return [...tableNames(connection), ...viewNames(connection)].map((name) => [name]);
  } catch (error) {
    if (error instanceof StrataError) return [];
    throw error;
  }
}
