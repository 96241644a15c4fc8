import { UsageError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { command, database, flag, folderPath } from "../cli/command.ts";
import { connectionOptions, withConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { loadFolder } from "../diffable/load.ts";

export default command({
  summary: "Load a dumped folder into a database, all or nothing",
  examples: ["strata diffable load restored.db backup/"],
  args: { path: database, folder: folderPath },
  options: { replace: flag("Replace the tables that exist already"), ...connectionOptions },
  async run({ path, folder, replace, ...options }) {
    if (!statOrNull(folder)?.isDirectory) throw new UsageError(`'${folder}' is not a folder.`);
    await withConnection(
      path,
      options,
      (connection) => loadFolder(connection, folder, { replace, note }),
    );
  },
});
