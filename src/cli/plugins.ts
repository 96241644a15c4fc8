// Plugins' commands. With no plugins installed, nothing more is loaded.
import { hasPlugins } from "../scripting/plugins-list.ts";
import type { Command } from "./command.ts";

/** Runs a command line of strata's, and returns its exit code. */
export type Runner = (words: string[]) => Promise<number>;

export async function pluginCommands(run: Runner): Promise<Record<string, Command>> {
  return hasPlugins() ? await (await import("./plugin-commands.ts")).collectCommands(run) : {};
}
