import { messageOf } from "../base/errors.ts";
import { command } from "../cli/command.ts";
import { print } from "../cli/streams.ts";
import { installedPlugins } from "../scripting/plugins-list.ts";
import { hookNames, importPlugin } from "../scripting/plugins.ts";

export default command({
  summary: "List the installed plugins as JSON",
  description: `Each has its name, hooks and source; one that cannot be loaded has an "error".`,
  examples: ["strata plugins"],
  async run() {
    const listing = [];
    for (const plugin of installedPlugins()) {
      const { name, version, source, copy } = plugin;
      const state = await importPlugin(plugin).then(
        (hooks) => ({ hooks: hookNames(hooks) }),
        (error) => ({ hooks: [], error: messageOf(error) }),
      );
      listing.push({ name, ...state, version, source, editable: copy === undefined });
    }
    print(JSON.stringify(listing, null, 2));
  },
});
