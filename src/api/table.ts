import type { SqlValue } from "../base/value.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Row } from "../sqlite/statement.ts";
import { addColumn, type AddColumnOptions } from "../tables/create/add-column.ts";
import { analyze } from "../tables/upkeep/analyze.ts";
import type { TypeName } from "../tables/column-types.ts";
import { convert, type ConvertOptions } from "../tables/convert/convert.ts";
import type { Converter } from "../tables/convert/converter.ts";
import { cachedCounts, enableCounts } from "../tables/counts.ts";
import {
  createIndex,
  type CreateIndexOptions,
  type IndexedColumn,
} from "../tables/create/create-index.ts";
import {
  type ByColumn,
  createTable,
  type CreateTableOptions,
} from "../tables/create/create-table.ts";
import { createOrTransform } from "../tables/transform/create-or-transform.ts";
import { dropIndex, dropTable, type IgnoreOptions } from "../tables/create/drop.ts";
import { duplicateTable } from "../tables/create/duplicate.ts";
import { extract, type ExtractOptions } from "../tables/extract/extract.ts";
import { addForeignKey, type AddForeignKeyOptions } from "../tables/transform/foreign-keys.ts";
import { nameList, type Names } from "../tables/create/foreign-key-spec.ts";
import {
  disableFts,
  enableFts,
  type EnableFtsOptions,
  optimizeFts,
  populateFts,
  rebuildFts,
} from "../tables/fts/fts.ts";
import { searchSql, type SearchSqlOptions } from "../tables/fts/search.ts";
import {
  addGeometryColumn,
  createSpatialIndex,
  type GeometryColumnOptions,
} from "../tables/spatialite.ts";
import { addMissingColumns } from "../tables/rows/suggest-columns.ts";
import { transform, type TransformOptions, transformSql } from "../tables/transform/transform.ts";
import { TableInfo } from "./table-info.ts";
import type { WriteOptions } from "./table-rows.ts";
import { known } from "./known-options.ts";

/** What a table needs of its {@link Database}. */
export interface TableOwner {
  readonly connection: Connection;
  readonly strict: boolean;
  useCountsTable: boolean;
}

/** The shape of a new table, and what to do if it exists. */
export interface CreateOptions extends CreateTableOptions {
  /** Change it to match. Columns that are not listed are dropped, with their values. */
  transform?: boolean;
}

/**
 * A table whose rows are of type `R`, from `db.table(name)` or `db.t.name`. It need not exist: the
 * first write creates it. Each method is one transaction, and those that change the schema chain.
 *
 * @example
 * ```ts
 * using db = new Database();
 * const dogs = db.table<{ id: number; name: string }>("dogs")
 *   .create({ id: "integer", name: "text" }, { pk: "id" })
 *   .createIndex("name");
 * dogs.insert({ name: "Rex" }).id; // => 1
 * ```
 */
export class Table<R extends object = Row> extends TableInfo<R> {
  readonly #db: TableOwner;

  /** `defaults` are the options of every write. */
  constructor(db: TableOwner, name: string, defaults: WriteOptions = {}) {
    super(db.connection, name, { ...db.strict && { strict: true }, ...known.write(defaults) });
    this.#db = db;
  }

  /** The number of rows; from the `_counts` table, if the database has `useCountsTable`. */
  override get count(): number {
    const cached = this.#db.useCountsTable ? cachedCounts(this.connection, [this.name]) : {};
    return Object.values(cached)[0] ?? this.countWhere();
  }

  /** Create it with these columns. */
  create(columns: ByColumn<TypeName>, options: CreateOptions = {}): this {
    // As defaults, these two are about rows; here they would be about the whole table.
    const settings = { ...this.defaults, ignore: false, replace: false, ...known.write(options) };
    const create = options.transform ? createOrTransform : createTable;
    create(this.connection, this.name, columns, settings);
    return this;
  }

  /**
   * Change its columns, keys or constraints. Everything else is kept, or else nothing changes.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.dogs.insert({ name: "Rex", age: "4" });
   * db.t.dogs.transform({ types: { age: "integer" }, rename: { age: "years" }, pk: "id" });
   * db.t.dogs.get(1); // => { id: 1, name: "Rex", years: 4 }
   * ```
   */
  transform(options?: TransformOptions): this {
    transform(this.connection, this.name, known.transform(options));
    return this;
  }

  /** The statements that `transform()` would run. */
  transformSql(options?: TransformOptions): string[] {
    return transformSql(this.connection, this.name, known.transform(options));
  }

  /** Move the distinct values of some columns to a lookup table, and refer to them by a key. */
  extract(columns: Names, options?: ExtractOptions): this {
    extract(this.connection, this.name, columns, known.extract(options));
    return this;
  }

  /**
   * Pass each value of some columns, nulls too, through a function and store the results.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.dogs.insert({ name: "Rex" });
   * db.t.dogs.convert("name", (name: string) => name.toUpperCase(), { output: "loud" });
   * db.t.dogs.get(1); // => { name: "Rex", loud: "REX" }
   * ```
   */
  convert<T = SqlValue>(columns: Names, converter: Converter<T>, options?: ConvertOptions): this {
    convert(this.connection, this.name, columns, converter, known.convert(options));
    return this;
  }

  /** Add a foreign key on one column or several. What the options leave out is guessed. */
  addForeignKey(columns: Names, options?: AddForeignKeyOptions): this {
    addForeignKey(this.connection, this.name, columns, known.addForeignKey(options));
    return this;
  }

  /** Delete it, with its rows. */
  drop(options?: IgnoreOptions): void {
    dropTable(this.connection, this.name, known.ignore(options));
  }

  /** Copy its columns and rows, but not its keys or indexes, and return the copy. */
  duplicate(newName: string): Table<R> {
    duplicateTable(this.connection, this.name, newName);
    return new Table(this.#db, newName);
  }

  /** Add a column, of text unless a type or a foreign key says otherwise. */
  addColumn(name: string, typeOrOptions: TypeName | AddColumnOptions = {}): this {
    const options = typeof typeOrOptions === "string" ? { type: typeOrOptions } : typeOrOptions;
    addColumn(this.connection, this.name, name, known.addColumn(options));
    return this;
  }

  /** Add a column for each key of these rows that it lacks. */
  addMissingColumns(rows: Iterable<object>): this {
    addMissingColumns(this.connection, this.name, rows);
    return this;
  }

  /** Index one column or several. */
  createIndex(
    columns: IndexedColumn | readonly IndexedColumn[],
    options?: CreateIndexOptions,
  ): this {
    createIndex(this.connection, this.name, [columns].flat(), known.createIndex(options));
    return this;
  }

  /** Delete one of its indexes. */
  dropIndex(name: string, options?: IgnoreOptions): this {
    dropIndex(this.connection, this.name, name, known.ignore(options));
    return this;
  }

  /** Gather the query planner's statistics for its indexes. */
  analyze(): this {
    analyze(this.connection, [this.name]);
    return this;
  }

  /** Keep its number of rows in the `_counts` table, and have `count` read it from there. */
  enableCounts(): this {
    enableCounts(this.connection, [this.name]);
    this.#db.useCountsTable = true;
    return this;
  }

  /**
   * Create a full-text index of these columns, for `search()`.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.notes.insertAll([{ body: "Walk the dogs" }, { body: "Buy milk" }]);
   * db.t.notes.enableFts("body", { tokenize: "porter", createTriggers: true });
   * db.t.notes.search("dog").toArray(); // => [{ rowid: 1, body: "Walk the dogs" }]
   * ```
   */
  enableFts(columns: Names, options?: Omit<EnableFtsOptions, "name" | "labels">): this {
    enableFts(this.connection, this.name, nameList(columns), known.enableFts(options));
    return this;
  }

  /** Bring its full-text index up to date. */
  populateFts(columns?: Names): this {
    populateFts(this.connection, this.name, nameList(columns));
    return this;
  }

  /** Make its full-text index afresh. */
  rebuildFts(): this {
    rebuildFts(this.connection, this.name);
    return this;
  }

  /** Make its full-text index smaller and quicker. */
  optimize(): this {
    optimizeFts(this.connection, this.name);
    return this;
  }

  /** Delete its full-text index and that index's triggers. */
  disableFts(): this {
    disableFts(this.connection, this.name);
    return this;
  }

  /** The SQL that `search()` runs. Its parameter is `:query`. */
  searchSql(options?: SearchSqlOptions): string {
    return searchSql(this.connection, this.name, known.search(options));
  }

  /** Add a SpatiaLite geometry column. */
  addGeometryColumn(name: string, options?: GeometryColumnOptions): this {
    addGeometryColumn(this.connection, this.name, name, known.geometry(options));
    return this;
  }

  /** Index a geometry column. Returns false if it had an index already. */
  createSpatialIndex(column: string): boolean {
    return createSpatialIndex(this.connection, this.name, column);
  }
}
