// The vocabulary in which commands are declared. Parsing, help, completions and the command
// reference are all made from these declarations.
import { UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";

/** What one argument, or one use of an option, takes. */
export interface Kind<T> {
  /** Shown in help, such as `TEXT`. */
  label: string;
  /** The number of words. */
  arity: number;
  choices?: readonly string[];
  completes?: "file" | "folder";
  /** Throws a UsageError that says what is wrong with the words. */
  parse(words: string[]): T;
}

/** A positional argument. A bare Kind is a required one. */
export interface Argument<T> {
  kind: Kind<unknown>;
  required: boolean;
  many: boolean;
  collect(values: unknown[]): T;
}

export interface OptionSettings {
  /** The long name, where it is not the key in kebab case. */
  name?: string;
  /** Other spellings, with their dashes: `["-n"]`, `["-pk", "--primary-key"]`. */
  aliases?: readonly string[];
  /** Replaces the kind's label in help. */
  label?: string;
  hidden?: boolean;
  /** The next word is the option's value only if it matches this. Otherwise the value is empty. */
  optionalValue?: RegExp;
}

export interface Option<T> extends OptionSettings {
  help: string;
  /** Absent for a flag. */
  kind?: Kind<unknown>;
  repeats?: boolean;
  required?: boolean;
  /** The flag has a `--no-` form. */
  negatable?: boolean;
  /** Shown in help. */
  fallback?: unknown;
  /** Turn the values of all uses into the one that `run` gets. */
  collect(values: unknown[]): T;
}

type Arguments = Record<string, Kind<unknown> | Argument<unknown>>;
type Options = Record<string, Option<unknown>>;

/** The values that `run` gets for some declared arguments or options. */
export type Parsed<Declared> = {
  [Key in keyof Declared]: Declared[Key] extends { collect(values: unknown[]): infer T } ? T
    : Declared[Key] extends Kind<infer T> ? T
    : never;
};

/** Any command, as the parser and the help see it. */
export interface Command {
  /** One line, with no full stop. */
  summary: string;
  /** Paragraphs for `--help`, separated by blank lines. */
  description?: string;
  examples: readonly string[];
  /** In order. The key, in upper snake case, is the name in help. */
  args?: Arguments;
  options?: Options;
  /** May return an exit code. */
  run(values: Record<string, unknown>): void | number | Promise<void | number>;
}

export interface Declaration<A, O> extends Omit<Command, "args" | "options" | "run"> {
  args?: A;
  options?: O;
  run(values: Parsed<A> & Parsed<O>): ReturnType<Command["run"]>;
}

/** Declare a command, with `run`'s parameter typed from the declaration. */
export function command<
  A extends Arguments = Record<never, never>,
  O extends Options = Record<never, never>,
>(declaration: Declaration<A, O>): Command {
  return declaration as Command;
}

export function optional<T>(kind: Kind<T>): Argument<T | undefined> {
  return { kind, required: false, many: false, collect: (values) => values[0] as T | undefined };
}

/** Takes all the words that the other arguments leave, wherever it stands. */
export function many<T>(kind: Kind<T>, { required = false } = {}): Argument<T[]> {
  return { kind, required, many: true, collect: (values) => values as T[] };
}

export function flag(help: string, settings?: OptionSettings): Option<boolean> {
  return { help, ...settings, collect: (values) => values.length > 0 };
}

/** `--name` or `--no-name`; undefined if neither is given. */
export function toggle(help: string, settings?: OptionSettings): Option<boolean | undefined> {
  return { help, ...settings, negatable: true, collect: (values) => values.at(-1) as boolean };
}

/** An option with a value. The last use wins. */
export function option<T>(
  kind: Kind<T>,
  help: string,
  settings: OptionSettings & ({ fallback: T } | { required: true }),
): Option<T>;
export function option<T>(
  kind: Kind<T>,
  help: string,
  settings?: OptionSettings,
): Option<T | undefined>;
export function option<T>(
  kind: Kind<T>,
  help: string,
  settings: OptionSettings & { fallback?: T } = {},
): Option<T | undefined> {
  return { help, kind, ...settings, collect: (values) => values.at(-1) as T ?? settings.fallback };
}

/** An option that may be given several times. */
export function repeated<T>(
  kind: Kind<T>,
  help: string,
  settings?: OptionSettings & { required?: boolean },
): Option<T[]> {
  return { help, kind, ...settings, repeats: true, collect: (values) => values as T[] };
}

export const text: Kind<string> = { label: "TEXT", arity: 1, parse: ([word]) => word };

export const integer: Kind<number> = {
  label: "INTEGER",
  arity: 1,
  parse([word]) {
    if (/^[+-]?\d+$/.test(word) && Number.isSafeInteger(Number(word))) return Number(word);
    throw new UsageError(`'${word}' is not a valid integer.`);
  },
};

export const decimal: Kind<number> = {
  label: "NUMBER",
  arity: 1,
  parse([word]) {
    if (word.trim() !== "" && Number.isFinite(Number(word))) return Number(word);
    throw new UsageError(`'${word}' is not a valid number.`);
  },
};

/** One of a list of words, in any letter case. */
export function choice<const T extends string>(...choices: readonly T[]): Kind<T> {
  return {
    label: `[${choices.join("|")}]`,
    arity: 1,
    choices,
    parse([word]) {
      const match = choices.find((candidate) => candidate.toLowerCase() === word.toLowerCase());
      if (match !== undefined) return match;
      throw new UsageError(`'${word}' is not one of ${choices.join(", ")}.`);
    },
  };
}

/** Several words at once, as in `--fk COLUMN TABLE COLUMN`. */
export function tuple<T extends unknown[]>(...kinds: { [I in keyof T]: Kind<T[I]> }): Kind<T> {
  return {
    label: kinds.map((kind) => kind.label).join(" "),
    arity: kinds.length,
    parse: (words) => kinds.map((kind, i) => kind.parse([words[i]])) as T,
  };
}

/** A path that need not exist. */
export const filePath: Kind<string> = { ...text, label: "FILE", completes: "file" };
export const folderPath: Kind<string> = { ...text, label: "FOLDER", completes: "folder" };

/** A database file, made if it is missing. */
export const database: Kind<string> = {
  ...filePath,
  parse([path]) {
    if (path === "") throw new UsageError("The path is empty.");
    if (statOrNull(path)?.isDirectory) throw new UsageError(`'${path}' is a directory.`);
    return path;
  },
};

export const existingFile: Kind<string> = {
  ...filePath,
  parse([path]) {
    if (!statOrNull(path)) throw new UsageError(`File '${path}' does not exist.`);
    return database.parse([path]);
  },
};

export const existingDatabase: Kind<string> = existingFile;

/** An existing file, or `-` for standard input. */
export const inputFile: Kind<string> = {
  ...filePath,
  parse: ([path]) => path === "-" ? path : existingFile.parse([path]),
};
