// Loading plugins and calling their hooks. A plugin that fails is named, and the work goes on.
import { messageOf, type Note, StrataError } from "../base/errors.ts";
import { shellWord } from "../base/wording.ts";
import type { Connection } from "../sqlite/connection.ts";
import { loadNamedExtension } from "../sqlite/extensions.ts";
import {
  type Aggregate,
  createAggregate,
  createFunction,
  type FunctionOptions,
} from "../sqlite/functions.ts";
import { type InstalledPlugin, installedPlugins, modulePath } from "./plugins-list.ts";
import { importModule } from "./snippet.ts";

/** What `prepareConnection` is given. */
export interface PluginConnection {
  readonly path: string;
  createFunction(
    name: string,
    body: Parameters<typeof createFunction>[2],
    options?: FunctionOptions,
  ): void;
  createAggregate<State>(
    name: string,
    aggregate: Aggregate<State>,
    options?: FunctionOptions,
  ): void;
  loadExtension(name: string): void;
  exec(sql: string): void;
}

export interface InputFormat {
  /** File endings that choose this format, such as `.ini`. */
  extensions?: readonly string[];
  /** The records of a whole file. */
  read(bytes: Uint8Array): Iterable<object>;
}

/** Called once for each result. Rows are arrays in the order of `columns`. */
export type OutputFormat = (
  columns: readonly string[],
  print: (data: string | Uint8Array) => void,
) => { write(row: unknown[]): void; end?(): void | Promise<void> };

/** What a plugin's module may export. */
export interface PluginHooks {
  registerCommands?(strata: unknown): unknown;
  prepareConnection?(connection: PluginConnection): void | Promise<void>;
  inputFormats?: Record<string, InputFormat>;
  outputFormats?: Record<string, OutputFormat>;
}

export interface Plugin {
  name: string;
  hooks: PluginHooks;
}

const isFunction = (value: unknown): boolean => typeof value === "function";
const isTableOf = (isEntry: (entry: Partial<InputFormat> | null) => boolean) => (value: unknown) =>
  typeof value === "object" && value !== null && Object.values(value).every(isEntry);

/** Each hook, with what it has to be. */
const HOOKS: Record<keyof PluginHooks, [shape: string, fits: (value: unknown) => boolean]> = {
  registerCommands: ["a function", isFunction],
  prepareConnection: ["a function", isFunction],
  inputFormats: [
    "an object of { extensions, read } objects",
    isTableOf((format) => isFunction(format?.read) && Array.isArray(format!.extensions ?? [])),
  ],
  outputFormats: ["an object of functions", isTableOf(isFunction)],
};

export function hookNames(hooks: PluginHooks): string[] {
  return Object.keys(HOOKS).filter((name) => name in hooks);
}

/** Import a plugin, and check that its exports make sense. */
export async function importPlugin(plugin: InstalledPlugin): Promise<PluginHooks> {
  const hooks = await importModule(modulePath(plugin));
  if (hookNames(hooks).length === 0) {
    throw new StrataError(`It exports none of ${Object.keys(HOOKS).join(", ")}.`);
  }
  for (const [name, [shape, fits]] of Object.entries(HOOKS)) {
    if (name in hooks && !fits(hooks[name])) throw new StrataError(`Its ${name} is not ${shape}.`);
  }
  return hooks;
}

const reported = new Set<string>();

/** Say, once in a process, that a plugin is being done without. */
export function reportBroken(name: string, error: unknown, note: Note): void {
  if (reported.has(name)) return;
  reported.add(name);
  note(
    `The plugin "${name}" is broken: ${messageOf(error)}\n` +
      `Mend it, or remove it with: strata uninstall ${shellWord(name)}`,
  );
}

let loaded: Promise<Plugin[]> | undefined;

/** The installed plugins that work, in the order of their installation. */
export function loadPlugins(note: Note): Promise<Plugin[]> {
  return loaded ??= importAll(note);
}

async function importAll(note: Note): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  try {
    for (const plugin of installedPlugins()) {
      await importPlugin(plugin).then(
        (hooks) => plugins.push({ name: plugin.name, hooks }),
        (error) => reportBroken(plugin.name, error, note),
      );
    }
  } catch (error) {
    note(messageOf(error));
  }
  return plugins;
}

/** Let every installed plugin add its functions to a connection. `note` hears of broken ones. */
export async function applyPlugins(connection: Connection, note: Note = () => {}): Promise<void> {
  const offered: PluginConnection = {
    path: connection.path,
    createFunction: (...args) => createFunction(connection, ...args),
    createAggregate: (...args) => createAggregate(connection, ...args),
    loadExtension: (name) => loadNamedExtension(connection, name),
    exec: (sql) => connection.exec(sql),
  };
  for (const { name, hooks } of await loadPlugins(note)) {
    try {
      await hooks.prepareConnection?.(offered);
    } catch (error) {
      reportBroken(name, error, note);
    }
  }
}

/** A failure in a plugin's own code, which the command cannot do without. */
export function pluginFailure(name: string, error: unknown): StrataError {
  if (error instanceof StrataError) return error;
  return new StrataError(`The plugin "${name}" failed: ${messageOf(error)}`, { cause: error });
}
