import { command, flag, many, text } from "../cli/command.ts";
import { say } from "../cli/streams.ts";
import { requireInstalled, uninstallPlugin } from "../scripting/plugins-install.ts";

export default command({
  summary: "Remove plugins",
  description: "The files that a plugin was installed from are left as they are.",
  examples: ["strata uninstall convert-units"],
  args: { names: many(text, { required: true }) },
  options: { yes: flag("Do not ask first, as is done on a terminal", { aliases: ["-y"] }) },
  run({ names, yes }) {
    for (const { name } of new Set(names.map(requireInstalled))) {
      if (!yes && Deno.stdin.isTerminal() && !confirm(`Uninstall ${name}?`)) continue;
      uninstallPlugin(name);
      say(`Uninstalled ${name}`);
    }
  },
});
