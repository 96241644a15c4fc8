import { UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/wording.ts";
import type { Argument, Command, Kind, Option } from "./command.ts";

export interface NamedOption extends Option<unknown> {
  key: string;
  /** `--name` */
  long: string;
  /** `--no-name`, if the flag has that form. */
  negation?: string;
  /** Every spelling but the negation, short ones first. */
  spellings: string[];
}

export interface NamedArgument extends Argument<unknown> {
  key: string;
  /** `NEW_TABLE` */
  name: string;
}

function separateWords(key: string, separator: string): string {
  return key.replace(/[A-Z]/g, (letter) => separator + letter.toLowerCase());
}

export function optionsOf(command: Pick<Command, "options">): NamedOption[] {
  return Object.entries(command.options ?? {}).map(([key, option]) => {
    const name = option.name?.replace(/^--/, "") ?? separateWords(key, "-");
    const aliases = option.aliases ?? [];
    return {
      ...option,
      key,
      long: `--${name}`,
      negation: option.negatable ? `--no-${name}` : undefined,
      spellings: [
        ...aliases.filter((alias) => !alias.startsWith("--")),
        `--${name}`,
        ...aliases.filter((alias) => alias.startsWith("--")),
      ],
    };
  });
}

export function argumentsOf(command: Command): NamedArgument[] {
  return Object.entries(command.args ?? {}).map(([key, declared]) => {
    const argument: Argument<unknown> = "kind" in declared
      ? declared
      : { kind: declared, required: true, many: false, collect: (values) => values[0] };
    return { ...argument, key, name: separateWords(key, "_").toUpperCase() };
  });
}

export type Request = { values: Record<string, unknown> } | "help" | "version";

/** Read a command line by the rules of Python's click, so that existing scripts parse the same. */
export function parseCommandLine(command: Command, words: readonly string[]): Request {
  const options = optionsOf(command);
  const line = splitWords(options, words);
  if (typeof line === "string") return line;
  const values: Record<string, unknown> = {};
  for (const option of options) {
    const uses = line.uses.filter((use) => use.option === option);
    if (option.required && uses.length === 0) {
      throw new UsageError(`Missing option '${option.long}'.`);
    }
    values[option.key] = option.collect(
      uses.map(({ spelling, words }) =>
        option.kind ? parseValue(option.kind, words, spelling) : spelling !== option.negation
      ),
    );
  }
  return { values: { ...values, ...parseArguments(argumentsOf(command), line.positional) } };
}

interface Line {
  positional: string[];
  uses: { option: NamedOption; spelling: string; words: string[] }[];
}

function splitWords(options: NamedOption[], words: readonly string[]): Line | "help" | "version" {
  const bySpelling = new Map<string, NamedOption>();
  for (const option of options) {
    for (const spelling of option.spellings) bySpelling.set(spelling, option);
    if (option.negation) bySpelling.set(option.negation, option);
  }
  const line: Line = { positional: [], uses: [] };
  const pending = words.toReversed();
  for (let word; (word = pending.pop()) !== undefined;) {
    if (word === "--") {
      line.positional = line.positional.concat(pending.reverse());
      break;
    }
    if (!/^-[^\d.\s]/.test(word) && !bySpelling.has(word)) {
      line.positional.push(word);
      continue;
    }
    const equals = word.indexOf("=");
    let spelling = equals === -1 ? word : word.slice(0, equals);
    let attached = equals === -1 ? [] : [word.slice(equals + 1)];
    if (!bySpelling.has(spelling) && bySpelling.has(word.slice(0, 2))) {
      // `-nvalue`, or flags run together as in `-rt`.
      spelling = word.slice(0, 2);
      attached = bySpelling.get(spelling)?.kind ? [word.slice(2)] : [];
      if (attached.length === 0) {
        const next = `-${word[2]}`;
        if (!bySpelling.has(next)) throw new UsageError(`No such option: ${next} (in ${word}).`);
        pending.push("-" + word.slice(2));
      }
    }
    const option = bySpelling.get(spelling);
    if (!option) {
      if (word === "--help" || word === "-h") return "help";
      if (word === "--version") return "version";
      const known = [...bySpelling.keys(), "--help"];
      throw new UsageError(`No such option: ${spelling}.${didYouMean(spelling, known)}`);
    }
    line.uses.push({ option, spelling, words: takeValue(option, spelling, attached, pending) });
  }
  return line;
}

function takeValue(
  option: NamedOption,
  spelling: string,
  attached: string[],
  pending: string[],
): string[] {
  if (attached.length === 0 && option.optionalValue?.test(pending.at(-1) ?? "") === false) {
    return [""];
  }
  const arity = option.kind?.arity ?? 0;
  if (attached.length > arity) throw new UsageError(`Option '${spelling}' does not take a value.`);
  if (attached.length + pending.length < arity) {
    const needed = arity === 1 ? "an argument" : `${arity} arguments`;
    throw new UsageError(`Option '${spelling}' requires ${needed}.`);
  }
  return [...attached, ...pending.splice(pending.length - arity + attached.length).reverse()];
}

function parseArguments(declared: NamedArgument[], words: string[]): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  let next = 0;
  declared.forEach((argument, i) => {
    const left = words.length - next;
    const spare = left - declared.slice(i + 1).filter((later) => later.required).length;
    const wanted = Math.max(argument.many ? spare : Math.min(spare, 1), argument.required ? 1 : 0);
    if (wanted > left) throw new UsageError(`Missing argument '${argument.name}'.`);
    const taken = words.slice(next, next += wanted);
    values[argument.key] = argument.collect(
      taken.map((word) => parseValue(argument.kind, [word], argument.name)),
    );
  });
  if (next < words.length) {
    throw new UsageError(`Got unexpected extra argument (${words.slice(next).join(" ")})`);
  }
  return values;
}

function parseValue(kind: Kind<unknown>, words: string[], name: string): unknown {
  try {
    return kind.parse(words);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new UsageError(`Invalid value for '${name}': ${error.message}`);
  }
}
