// The list of installed plugins. Every command reads it, so this file imports next to nothing.
import { messageOf, StrataError } from "../base/errors.ts";
import { ABSOLUTE, configFolder } from "../base/user-folders.ts";

/** One entry of `plugins.json`. */
export interface InstalledPlugin {
  name: string;
  version?: string;
  /** The absolute path or the URL that it was installed from. */
  source: string;
  /** Its copy, a folder in `plugins/`. Absent if it is editable, and so loaded from its source. */
  copy?: string;
  /** The file to import: relative to the copy, or else absolute. */
  module: string;
}

let installed: InstalledPlugin[] | undefined;
let text: string | null | undefined;

/** The list's text, or null if there is none. Looked for once in a process. */
function listText(): string | null {
  if (text !== undefined) return text;
  const folder = configFolder();
  try {
    return text = folder === undefined ? null : Deno.readTextFileSync(`${folder}/plugins.json`);
  } catch {
    // Containers often have a home that is missing, unreadable or not a folder.
    return text = null;
  }
}

/** False lets a command go on without loading anything more. */
export function hasPlugins(): boolean {
  return listText() !== null;
}

export function installedPlugins(): readonly InstalledPlugin[] {
  try {
    return installed ??= checked(JSON.parse(listText() ?? "[]"));
  } catch (error) {
    throw new StrataError(
      `${configFolder()}/plugins.json is damaged (${messageOf(error)}). ` +
        "Delete it, and install your plugins again.",
    );
  }
}

function checked(list: unknown): InstalledPlugin[] {
  const isEntry = (entry: Partial<InstalledPlugin> | null): boolean =>
    [entry?.name, entry?.source, entry?.module].every((value) => typeof value === "string") &&
    // The copy is deleted on uninstalling, so it must not lead out of its folder.
    (entry!.copy === undefined ? ABSOLUTE.test(entry!.module!) : /^\w[\w.-]*$/.test(entry!.copy));
  if (Array.isArray(list) && list.every(isEntry)) return list;
  throw new Error("it is not a list of plugins");
}

/** Replace the list in one step. An empty list leaves no file, and so no cost at start-up. */
export function saveInstalledPlugins(plugins: InstalledPlugin[]): void {
  const path = `${configFolder()}/plugins.json`;
  if (plugins.length === 0) Deno.removeSync(path);
  else {
    Deno.writeTextFileSync(`${path}.${Deno.pid}`, JSON.stringify(plugins, null, 2) + "\n");
    Deno.renameSync(`${path}.${Deno.pid}`, path);
  }
  installed = text = undefined;
}

export function modulePath({ copy, module }: InstalledPlugin): string {
  return copy === undefined ? module : `${configFolder()}/plugins/${copy}/${module}`;
}
