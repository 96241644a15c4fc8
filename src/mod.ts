/**
 * Data files, and their whole git history, as SQLite tables. Start with {@link Database}.
 *
 * Whatever is exported here keeps working in later versions; no other file of src/ is public.
 *
 * @example
 * ```ts
 * import { Database } from "@strata/strata";
 *
 * using db = new Database("pets.db");
 * db.t.dogs.insert({ name: "Rex" }, { pk: "id" }); // => { id: 1, name: "Rex" }
 * ```
 *
 * @module
 */

// Databases, tables and SQL
export { Database } from "./tables/api/database.ts";
export { Table } from "./tables/api/table.ts";
export { View } from "./tables/api/view.ts";
export { sql } from "./tables/api/sql.ts";
export type { AnySchema, DatabaseOptions, DatabaseSchema } from "./tables/api/database.ts";
export type { Queryable, RowsOptions } from "./tables/api/queryable.ts";
export type { RegisterOptions } from "./tables/api/sql-runner.ts";
export type { Args, Sql } from "./tables/api/sql.ts";
export type { Rows } from "./tables/query-rows.ts";
export type { Connection, Tracer } from "./sqlite/connection.ts";
export type { Aggregate } from "./sqlite/functions.ts";

// Values and rows
export { float, WholeFloat } from "./base/value.ts";
export { createRecipes } from "./scripting/recipes.ts";
export { hashRecord } from "./tables/hash-id.ts";
export { suggestColumnTypes } from "./tables/suggest-columns.ts";
export type { SqlValue } from "./base/value.ts";
export type { Recipes } from "./scripting/recipes.ts";
export type { Row } from "./sqlite/statement.ts";
export type {
  M2mOptions,
  TableRows,
  UpsertOptions,
  WriteOptions,
} from "./tables/api/table-rows.ts";
export type { NewRow, NewRows } from "./tables/api/new-rows.ts";
export type { RowKey } from "./tables/find-row.ts";
export type { InsertResult } from "./tables/insert-options.ts";
export type { LookupOptions } from "./tables/lookup.ts";
export type { UpdateOptions } from "./tables/update.ts";

// Making and changing the schema
export type { AddColumnOptions } from "./tables/add-column.ts";
export type { CreateOptions } from "./tables/api/table.ts";
export type { TypeName } from "./tables/column-types.ts";
export type { CreateIndexOptions, IndexedColumn } from "./tables/create-index.ts";
export type { TableOptions } from "./tables/create-table.ts";
export type { CreateViewOptions } from "./tables/create-view.ts";
export type { DefaultValue } from "./tables/defaults.ts";
export type { ForeignKeyOptions, ForeignKeySpec } from "./tables/foreign-key-spec.ts";
export type { Converter, ConvertOptions } from "./tables/convert.ts";
export type { ExtractOptions } from "./tables/extract.ts";
export type { AddForeignKeyOptions, TableForeignKey } from "./tables/foreign-keys.ts";
export type { MergedTable } from "./tables/merge-rows.ts";
export type { MergeOptions } from "./tables/merge.ts";
export type { TransformOptions } from "./tables/transform.ts";
export type { GeometryColumnOptions } from "./tables/spatialite.ts";
export type {
  AppliedMigration,
  MigrateOptions,
  Migration,
  MigrationSet,
} from "./tables/api/migrations.ts";

// Looking at the schema
export type { AnalyzeColumnOptions, ColumnDetails } from "./tables/analyze-column.ts";
export type { Check } from "./tables/checks.ts";
export type { DiagramOptions } from "./tables/diagram.ts";
export type {
  Column,
  ForeignKey,
  ForeignKeyAction,
  Index,
  IndexColumn,
  Trigger,
} from "./tables/introspect.ts";
export type { RowTypesOptions } from "./tables/row-types.ts";

// Histories
export * from "./history/mod.ts";

// Search
export { buildSearchIndex } from "./search/build.ts";
export { readSearchConfig } from "./search/config.ts";
export type { SearchIndexOptions, SearchIndexResult } from "./search/build.ts";
export type { SearchRule } from "./search/config.ts";
export type { SearchOptions, SearchSqlOptions } from "./tables/fts-search.ts";
export type { EnableFtsOptions } from "./tables/fts.ts";

// Files
export { dumpFolder } from "./diffable/dump.ts";
export { loadFolder } from "./diffable/load.ts";
export { flatten, rowsFromFile } from "./tables/api/files.ts";
export { TypeTracker } from "./tables/api/type-tracker.ts";
export type { DumpFolderOptions } from "./diffable/dump.ts";
export type { LoadFolderOptions } from "./diffable/load.ts";
export type { Format, ReadOptions } from "./formats/read/reader.ts";
export type { FileSource } from "./tables/api/files.ts";
export type { LoadOptions } from "./tables/load-file.ts";

// Plugins
export { applyPlugins } from "./scripting/plugins.ts";

// Errors, all of which are StrataErrors
export { InputError, StrataError, UsageError } from "./base/errors.ts";
export { BusyError, ConstraintError, SqliteError } from "./sqlite/error.ts";
export { ConvertError } from "./tables/convert.ts";
export { MigrationError } from "./tables/api/migrations.ts";
export {
  AlreadyExistsError,
  AlterError,
  NoColumnError,
  NoIndexError,
  NoObviousTableError,
  NoTableError,
  NotFoundError,
  NoViewError,
  PrimaryKeyError,
  TransactionError,
} from "./tables/errors.ts";
