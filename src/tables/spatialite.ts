// Geometry columns and their indexes. SpatiaLite reports a failure as a 0 and a line on stderr, so
// the usual causes are checked for first.
import { StrataError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { loadNamedExtension } from "../sqlite/extensions.ts";
import { placeholders } from "../sqlite/quote.ts";
import { AlreadyExistsError, AlterError, NoColumnError } from "./errors.ts";
import { columnNames, findName, findTable, requireColumns, requireTable } from "./introspect.ts";

export const GEOMETRY_TYPES = [
  "POINT",
  "LINESTRING",
  "POLYGON",
  "MULTIPOINT",
  "MULTILINESTRING",
  "MULTIPOLYGON",
  "GEOMETRYCOLLECTION",
  "GEOMETRY",
] as const;

/** How to make a geometry column. */
export interface GeometryColumnOptions {
  /** Default `GEOMETRY`, which holds any kind. */
  type?: typeof GEOMETRY_TYPES[number];
  /** The spatial reference system. Default 4326, which is longitude and latitude in WGS 84. */
  srid?: number;
  /** `XY` (the default), `XYZ`, `XYM` or `XYZM`. */
  dimensions?: string;
  notNull?: boolean;
}

/** SpatiaLite also takes a number of dimensions. */
const DIMENSIONS = new Map([
  ...["XY", "XYZ", "XYM", "XYZM"].map((name) => [name, name] as const),
  ["2", "XY"],
  ["3", "XYZ"],
  ["4", "XYZM"],
]);

/**
 * Load SpatiaLite, from `path` or from where it is installed, and create its tables.
 * Returns false if the database had them already.
 */
export function initSpatialite(connection: Connection, path = "spatialite"): boolean {
  const loaded = "select 1 from pragma_function_list where name = 'spatialite_version'";
  if (!connection.value(loaded)) loadNamedExtension(connection, path);
  if (findTable(connection, "spatial_ref_sys")) return false;
  connection.transaction(() => call(connection, "InitSpatialMetadata", []));
  return true;
}

/** Add a geometry column, and SpatiaLite's own tables if they are missing. */
export function addGeometryColumn(
  connection: Connection,
  table: string,
  column: string,
  { type = "GEOMETRY", srid = 4326, dimensions = "XY", notNull = false }: GeometryColumnOptions =
    {},
): void {
  table = requireTable(connection, table);
  if (findName(column, columnNames(connection, table)) !== undefined) {
    throw new AlreadyExistsError(`Table "${table}" already has a column "${column}".`);
  }
  const axes = DIMENSIONS.get(dimensions.toUpperCase());
  if (!axes) throw new AlterError(`The dimensions are XY, XYZ, XYM or XYZM, not "${dimensions}".`);
  connection.transaction(() => {
    initSpatialite(connection);
    // A database may have been set up with only some of the systems that SpatiaLite knows.
    const known = "select 1 from spatial_ref_sys where srid = ?";
    if (
      srid > 0 && !connection.value(known, [srid]) &&
      !connection.value("select InsertEpsgSrid(?)", [srid])
    ) {
      throw new AlterError(
        `SRID ${srid} is neither an EPSG code nor in the table spatial_ref_sys.`,
      );
    }
    call(connection, "AddGeometryColumn", [table, column, srid, type, axes, notNull ? 1 : 0]);
  });
}

/** Index a geometry column. Returns false if it had an index already. */
export function createSpatialIndex(connection: Connection, table: string, column: string): boolean {
  table = requireTable(connection, table);
  [column] = requireColumns(connection, table, [column]);
  return connection.transaction(() => {
    initSpatialite(connection);
    const indexed = connection.value(
      `select spatial_index_enabled from geometry_columns
       where f_table_name = lower(?) and f_geometry_column = lower(?)`,
      [table, column],
    );
    if (indexed === undefined) {
      throw new NoColumnError(
        `"${column}" is not a geometry column of "${table}". Add one with add-geometry-column.`,
      );
    }
    if (!indexed) call(connection, "CreateSpatialIndex", [table, column]);
    return !indexed;
  });
}

function call(connection: Connection, name: string, args: (string | number)[]): void {
  if (connection.value(`select ${name}(${placeholders(args.length)})`, args) !== 1) {
    throw new StrataError(`SpatiaLite's ${name}() failed, and nothing was changed.`);
  }
}
