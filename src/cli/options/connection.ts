// The one place where commands open a database.
import { statOrNull } from "../../base/stat.ts";
import { hasPlugins } from "../../scripting/plugins-list.ts";
import { Connection } from "../../sqlite/connection.ts";
import { type Option, repeated, text } from "../command.ts";
import { note } from "../streams.ts";

export const connectionOptions: { loadExtension: Option<string[]> } = {
  loadExtension: repeated(text, "Load a SQLite extension: PATH, PATH:ENTRYPOINT or spatialite"),
};

export interface ConnectionSettings {
  loadExtension?: readonly string[];
  /** Never create or change the file. */
  readonly?: boolean;
}

/** Open a database, or `:memory:`, set up as every command has it. The caller disposes of it. */
export async function openConnection(
  path: string,
  settings: ConnectionSettings = {},
): Promise<Connection> {
  const connection = new Connection(path, { readonly: settings.readonly });
  try {
    // Without this, INSERT OR REPLACE skips the delete triggers that keep full-text indexes right.
    connection.exec("PRAGMA recursive_triggers = ON");
    for (const extension of settings.loadExtension ?? []) {
      (await import("../../sqlite/extensions.ts")).loadNamedExtension(connection, extension);
    }
    if (hasPlugins()) {
      await (await import("../../scripting/plugins.ts")).applyPlugins(connection, note);
    }
    return connection;
  } catch (error) {
    connection.close();
    throw error;
  }
}

/** Open or create a database, do `work` and close it. A failure leaves no empty new file behind. */
export async function withConnection<T>(
  path: string,
  settings: ConnectionSettings,
  work: (connection: Connection) => T | Promise<T>,
): Promise<T> {
  const isNew = statOrNull(path) === null;
  try {
    using connection = await openConnection(path, settings);
    return await work(connection);
  } catch (error) {
    if (isNew && statOrNull(path)?.size === 0) Deno.removeSync(path);
    throw error;
  }
}
