import { UsageError } from "../base/errors.ts";
import { command, filePath, flag, many, repeated } from "../cli/command.ts";
import { say } from "../cli/streams.ts";
import { installPlugin } from "../scripting/plugins-install.ts";
import { installedPlugins } from "../scripting/plugins-list.ts";

export default command({
  summary: "Install plugins from files, folders or URLs",
  description: `A plugin is a JavaScript or TypeScript module that adds commands, SQL functions or
    file formats. It runs with all of your permissions, so install only what you trust. A copy is
    kept in your configuration folder, which STRATA_CONFIG_DIR can move.`,
  examples: [
    "strata install convert-units.js",
    "strata install -e ./my-plugin",
    "strata install --upgrade convert-units",
  ],
  args: { sources: many(filePath) },
  options: {
    editable: repeated(filePath, "Use the plugin at this path in place, with no copy", {
      aliases: ["-e"],
      label: "PATH",
    }),
    upgrade: flag(
      "Fetch the named plugins again, or replace one of the same name from another source",
      { aliases: ["-U"] },
    ),
  },
  async run({ sources, editable, upgrade }) {
    const wanted = [
      ...sources.map((word) => {
        const known = upgrade ? installedPlugins().find(({ name }) => name === word) : undefined;
        return { source: known?.source ?? word, editable: known && known.copy === undefined };
      }),
      ...editable.map((source) => ({ source, editable: true })),
    ];
    if (wanted.length === 0) throw new UsageError("Give the path or URL of a plugin.");
    for (const { source, editable } of wanted) {
      say(`Installed ${(await installPlugin(source, { editable, upgrade })).name}`);
    }
  },
});
