import { command, existingDatabase, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { createSpatialIndex } from "../tables/spatialite.ts";

export default command({
  summary: "Index a SpatiaLite geometry column by bounding box",
  description: `Does nothing if the column has an index. SpatiaLite is loaded from where it is
    usually installed, unless --load-extension gives its path.`,
  examples: ["strata create-spatial-index places.db parks outline"],
  args: { path: existingDatabase, table: text, column: text },
  options: connectionOptions,
  async run({ path, table, column, ...options }) {
    using connection = await openConnection(path, options);
    createSpatialIndex(connection, table, column);
  },
});
