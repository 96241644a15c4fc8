// A plugin cannot import from the executable, so it is handed all that a built-in command uses.
import { StrataError, UsageError } from "../../base/errors.ts";
import { fromPlain } from "../../base/plain.ts";
import { VERSION } from "../../base/version.ts";
import { loadPlugins, pluginFailure, reportBroken } from "../../scripting/plugins.ts";
import type { Params } from "../../sqlite/statement.ts";
import type { Database } from "../../api/database.ts";
import * as declare from "../command.ts";
import {
  connectionOptions,
  type ConnectionSettings,
  openConnection,
} from "../options/connection.ts";
import { outputOptions, type OutputSettings, printQuery, printRows } from "../options/output.ts";
import { argumentsOf, optionsOf } from "../parse.ts";
import { ClosedPipe, note, print } from "../streams.ts";

/** Runs a command line of strata's, and returns its exit code. */
export type Runner = (words: string[]) => Promise<number>;

/** Listed by name, because each is a promise to plugins' authors. */
const TOOLKIT = {
  version: VERSION,
  text: declare.text,
  integer: declare.integer,
  decimal: declare.decimal,
  choice: declare.choice,
  tuple: declare.tuple,
  filePath: declare.filePath,
  existingFile: declare.existingFile,
  database: declare.database,
  existingDatabase: declare.existingDatabase,
  optional: declare.optional,
  many: declare.many,
  flag: declare.flag,
  option: declare.option,
  repeated: declare.repeated,
  connectionOptions,
  outputOptions,
  openDatabase,
  print,
  note,
  printRows: (columns: string[], rows: Iterable<unknown[]>, settings: OutputSettings = {}) =>
    printRows(
      columns,
      Iterator.from(rows).map((row) => row.map((cell) => fromPlain(cell))),
      settings,
    ),
  printQuery: (db: Database, sql: string, params?: Params, settings: OutputSettings = {}) =>
    printQuery(db.connection, sql, params, settings),
  StrataError,
  UsageError,
};

async function openDatabase(path: string, settings?: ConnectionSettings): Promise<Database> {
  const { Database } = await import("../../api/database.ts");
  return new Database(await openConnection(path, settings));
}

export async function collectCommands(run: Runner): Promise<Record<string, declare.Command>> {
  const commands: [string, declare.Command][] = [];
  for (const { name: plugin, hooks } of await loadPlugins(note)) {
    try {
      const declared = await hooks.registerCommands?.({ ...TOOLKIT, run }) ?? {};
      commands.push(
        ...Object.entries(declared).map(([name, command]): typeof commands[number] => [
          name,
          adopt(plugin, name, command),
        ]),
      );
    } catch (error) {
      reportBroken(plugin, error, note);
    }
  }
  return Object.fromEntries(commands);
}

/** Check a declaration now, so that a bad one cannot break `--help` for all. */
function adopt(plugin: string, name: string, declared: declare.Command): declare.Command {
  if (!/^\w[\w-]*( \w[\w-]*)?$/.test(name)) {
    throw new StrataError(`"${name}" cannot be the name of a command.`);
  }
  if (typeof declared?.summary !== "string" || typeof declared.run !== "function") {
    throw new StrataError(`Its command "${name}" needs a summary and a run function.`);
  }
  const unmade = optionsOf(declared).find((option) => typeof option.collect !== "function") ??
    argumentsOf(declared).find(({ kind }) => typeof kind.parse !== "function");
  if (unmade) {
    throw new StrataError(`"${unmade.key}" of its command "${name}" is no argument or option.`);
  }
  return {
    ...declared,
    examples: declared.examples ?? [`strata ${name} --help`],
    async run(values) {
      try {
        const code = await declared.run(values);
        return Number.isInteger(code) ? code : 0;
      } catch (error) {
        throw error instanceof ClosedPipe ? error : pluginFailure(plugin, error);
      }
    },
  };
}
