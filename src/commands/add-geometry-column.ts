import { choice, command, existingDatabase, flag, integer, option, text } from "../cli/command.ts";
import { connectionOptions, openConnection } from "../cli/options/connection.ts";
import { print } from "../cli/streams.ts";
import { addGeometryColumn, GEOMETRY_TYPES } from "../tables/spatialite.ts";

export default command({
  summary: "Add a SpatiaLite geometry column to a table",
  description: `SpatiaLite is loaded from where it is usually installed, unless --load-extension
    gives its path. Its own tables are created if they are missing.`,
  examples: ["strata add-geometry-column places.db parks outline --type polygon"],
  args: { path: existingDatabase, table: text, column: text },
  options: {
    type: option(choice(...GEOMETRY_TYPES), `One of ${GEOMETRY_TYPES.join(", ")}`, {
      aliases: ["-t"],
      label: "TYPE",
      fallback: "GEOMETRY" as const,
    }),
    srid: option(integer, "The id of the spatial reference system", { fallback: 4326 }),
    dimensions: option(text, "XY, XYZ, XYM or XYZM", { fallback: "XY" }),
    notNull: flag("Make the column NOT NULL"),
    ...connectionOptions,
  },
  async run({ path, table, column, ...options }) {
    using connection = await openConnection(path, options);
    addGeometryColumn(connection, table, column, options);
    print(`Added ${options.type.toLowerCase()} column ${column} to ${table}`);
  },
});
