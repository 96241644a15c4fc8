// Plugins' commands. With no plugins installed, nothing more is loaded.
import { hasPlugins } from "../../scripting/plugins-list.ts";
import type { Command } from "../command.ts";
import type { Runner } from "./commands.ts";

export async function pluginCommands(run: Runner): Promise<Record<string, Command>> {
  return hasPlugins() ? await (await import("./commands.ts")).collectCommands(run) : {};
}
