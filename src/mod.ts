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
export { Database } from "./api/database.ts";
export { Table } from "./api/table.ts";
export { View } from "./api/view.ts";
export { sql } from "./api/sql.ts";
export type { AnySchema, DatabaseOptions, DatabaseSchema } from "./api/database.ts";
export type { Queryable, RowsOptions } from "./api/queryable.ts";
export type { RegisterOptions } from "./api/sql-runner.ts";
export type { Args, Sql } from "./api/sql.ts";
export type { Rows } from "./tables/rows/query-rows.ts";
export type { Connection, Tracer } from "./sqlite/connection.ts";
export type { Aggregate } from "./sqlite/functions.ts";

// Values and rows
export { float, WholeFloat } from "./base/value.ts";
export { createRecipes } from "./scripting/recipes.ts";
export { hashRecord } from "./tables/insert/hash-id.ts";
export { suggestColumnTypes } from "./tables/rows/suggest-columns.ts";
export type { SqlValue } from "./base/value.ts";
export type { Recipes } from "./scripting/recipes.ts";
export type { Row } from "./sqlite/statement.ts";
export type { M2mOptions, TableRows, UpsertOptions, WriteOptions } from "./api/table-rows.ts";
export type { NewRow, NewRows } from "./api/new-rows.ts";
export type { RowKey } from "./tables/rows/find-row.ts";
export type { InsertResult } from "./tables/insert/options.ts";
export type { LookupOptions } from "./tables/rows/lookup.ts";
export type { UpdateOptions } from "./tables/rows/update.ts";

// Making and changing the schema
export type { AddColumnOptions } from "./tables/create/add-column.ts";
export type { CreateOptions } from "./api/table.ts";
export type { TypeName } from "./tables/column-types.ts";
export type { CreateIndexOptions, IndexedColumn } from "./tables/create/create-index.ts";
export type { TableOptions } from "./tables/create/create-table.ts";
export type { CreateViewOptions } from "./tables/create/create-view.ts";
export type { DefaultValue } from "./tables/create/defaults.ts";
export type { ForeignKeyOptions, ForeignKeySpec } from "./tables/create/foreign-key-spec.ts";
export type { ConvertOptions } from "./tables/convert/convert.ts";
export type { Converter } from "./tables/convert/converter.ts";
export type { ExtractOptions } from "./tables/extract/extract.ts";
export type { AddForeignKeyOptions, TableForeignKey } from "./tables/transform/foreign-keys.ts";
export type { MergedTable } from "./tables/merge/rows.ts";
export type { MergeOptions } from "./tables/merge/merge.ts";
export type { TransformOptions } from "./tables/transform/transform.ts";
export type { GeometryColumnOptions } from "./tables/spatialite.ts";
export type { AppliedMigration, MigrateOptions } from "./api/migrations.ts";
export type { Migration, MigrationSet } from "./api/database.ts";

// Looking at the schema
export type { AnalyzeColumnOptions, ColumnDetails } from "./tables/describe/analyze-column.ts";
export type { Check } from "./tables/definition/checks.ts";
export type { DiagramOptions } from "./tables/describe/diagram.ts";
export type {
  Column,
  ForeignKey,
  ForeignKeyAction,
  Index,
  IndexColumn,
  Trigger,
} from "./tables/introspect.ts";
export type { RowTypesOptions } from "./tables/describe/row-types.ts";

// Histories
export * from "./history/mod.ts";

// Static sites
export { publishSite } from "./web/publish/publish.ts";
export type { PublishResult } from "./web/publish/folder.ts";
export type { PublishOptions } from "./web/publish/options.ts";

// Search
export { buildSearchIndex } from "./search/build.ts";
export { readSearchConfig } from "./search/config.ts";
export type { SearchIndexOptions, SearchIndexResult } from "./search/build.ts";
export type { SearchRule } from "./search/config.ts";
export type { SearchOptions, SearchSqlOptions } from "./tables/fts/search.ts";
export type { EnableFtsOptions } from "./tables/fts/fts.ts";

// Files
export { dumpFolder } from "./diffable/dump.ts";
export { loadFolder } from "./diffable/load.ts";
export { flatten, rowsFromFile } from "./api/files.ts";
export { TypeTracker } from "./api/type-tracker.ts";
export type { DumpFolderOptions } from "./diffable/dump.ts";
export type { LoadFolderOptions } from "./diffable/load.ts";
export type { Format, ReadOptions, RecordsShape } from "./formats/read/reader.ts";
export type { FileSource } from "./api/files.ts";
export type { LoadOptions } from "./loading/load-file.ts";

// Plugins
export { applyPlugins } from "./scripting/plugins.ts";

// Errors, all of which are StrataErrors
export { InputError, StrataError, UsageError } from "./base/errors.ts";
export { BusyError, ConstraintError, SqliteError } from "./sqlite/error.ts";
export { ConvertError } from "./tables/convert/converter.ts";
export { MigrationError } from "./api/migrations.ts";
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
