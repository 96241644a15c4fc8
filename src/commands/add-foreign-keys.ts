import { command, existingDatabase, many, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { note } from "../cli/streams.ts";
import { addForeignKeys, type TableForeignKey } from "../tables/transform/foreign-keys.ts";
import { AlterError } from "../tables/errors.ts";

export default command({
  summary: "Add several foreign keys in one transaction",
  description: "Each key is four words: TABLE COLUMN OTHER_TABLE OTHER_COLUMN. Keys that exist " +
    "are skipped.",
  examples: [
    "strata add-foreign-keys library.db books author_id authors id loans book_id books id",
  ],
  args: { path: existingDatabase, foreignKey: many(text) },
  options: connectionOptions,
  async run({ path, foreignKey: words, ...settings }) {
    if (words.length % 4 !== 0) {
      throw new AlterError(
        "Each foreign key is four words: TABLE COLUMN OTHER_TABLE OTHER_COLUMN.",
      );
    }
    const keys: TableForeignKey[] = [];
    for (let i = 0; i < words.length; i += 4) {
      keys.push([words[i], words[i + 1], words[i + 2], words[i + 3]]);
    }
    using connection = await openConnection(path, settings);
    addForeignKeys(connection, keys, { note });
  },
});
