import type { Connection } from "../sqlite/connection.ts";
import type { Row } from "../sqlite/statement.ts";
import type { TypeName } from "../tables/column-types.ts";
import {
  type ByColumn,
  type CreateTableOptions,
  createTableSql,
} from "../tables/create/create-table.ts";
import { createView, type CreateViewOptions } from "../tables/create/create-view.ts";
import { diagram, type DiagramOptions } from "../tables/describe/diagram.ts";
import type { IgnoreOptions } from "../tables/create/drop.ts";
import { dumpStatements } from "../tables/describe/dump.ts";
import {
  databaseSchema,
  findObject,
  requireTable,
  requireView,
  tableNames,
  type Trigger,
  triggersOf,
  viewNames,
  virtualTableUsing,
} from "../tables/introspect.ts";
import type { LoadOptions } from "../loading/load-file.ts";
import { m2mTableCandidates } from "../tables/rows/m2m.ts";
import { renameTable } from "../tables/create/rename-table.ts";
import { rowTypes, type RowTypesOptions } from "../tables/describe/row-types.ts";
import { byName } from "./by-name.ts";
import type { ConnectOptions } from "./connect.ts";
import { type FileSource, importFile } from "./files.ts";
import {
  type AppliedMigration,
  appliedMigrations,
  migrate,
  type MigrateOptions,
  type Migration as MigrationOf,
  type MigrationSet as MigrationSetOf,
  pendingMigrations,
} from "./migrations.ts";
import { Queryable } from "./queryable.ts";
import { DatabaseUpkeep } from "./database-upkeep.ts";
import { type CreateOptions, Table } from "./table.ts";
import type { WriteOptions } from "./table-rows.ts";
import { View } from "./view.ts";
import { known } from "./known-options.ts";

/** How a database is opened, and how its tables behave. */
export interface DatabaseOptions extends ConnectOptions {
  /** Make every new table STRICT. */
  strict?: boolean;
  /** Have `table.count` read the `_counts` table where it can. */
  useCountsTable?: boolean;
}

/** The row type of each table and view. `strata types` writes one. */
export interface DatabaseSchema {
  tables: object;
  views: object;
}

/** The schema of a database of which nothing is known. */
export interface AnySchema {
  tables: Record<string, Row>;
  views: Record<string, Row>;
}

/**
 * A SQLite database. Everything is synchronous but for reading files and migrating, and each method
 * that writes is one transaction.
 *
 * @example
 * ```ts
 * using db = new Database("pets.db");
 * db.table("dogs").insertAll([{ id: 1, name: "Rex" }, { id: 2, name: "Bo" }], { pk: "id" });
 * db.q`select name from dogs where id = ${2}`; // => [{ name: "Bo" }]
 * ```
 */
export class Database<S extends DatabaseSchema = AnySchema> extends DatabaseUpkeep {
  /** Whether new tables are STRICT. */
  readonly strict: boolean;
  /** The tables as properties: `db.t.dogs`, `"dogs" in db.t`. */
  readonly t: { readonly [Name in keyof S["tables"]]: Table<S["tables"][Name] & object> };
  /** The views as properties: `db.v.puppies`. */
  readonly v: { readonly [Name in keyof S["views"]]: View<S["views"][Name] & object> };

  /** Open or create a file. With no path, the database is in memory. */
  constructor(source?: string | URL | Connection, options: DatabaseOptions = {}) {
    super(source, known.database(options));
    this.strict = options.strict ?? false;
    this.useCountsTable = options.useCountsTable ?? false;
    const is = (type: string) => (name: string) => findObject(this.connection, name)?.type === type;
    this.t = byName(() => this.tableNames(), is("table"), (name) => this.table(name));
    this.v = byName(() => this.viewNames(), is("view"), (name) => new View(this.connection, name));
  }

  /** A table, which need not exist yet. `defaults` are the options of all its writes. */
  table<Name extends keyof S["tables"] & string>(
    name: Name,
    defaults?: WriteOptions,
  ): Table<S["tables"][Name] & object>;
  table<R extends object = Row>(name: string, defaults?: WriteOptions): Table<R>;
  table(name: string, defaults?: WriteOptions): unknown {
    const object = findObject(this.connection, name);
    const stored = object?.type === "view" || object?.type === "table";
    return new Table(this, stored ? requireTable(this.connection, name) : name, defaults);
  }

  /** A view. Throws a NoViewError if there is none. */
  view<R extends object = Row>(name: string): View<R> {
    return new View(this.connection, requireView(this.connection, name));
  }

  /** A table or view of an attached database, or of `temp`, to read from. */
  attached<R extends object = Row>(alias: string, name: string): Queryable<R> {
    return new Queryable(this.connection, name, { schema: alias });
  }

  /** The names of all tables, or only of the full-text ones. */
  tableNames(options: { fts4?: boolean; fts5?: boolean } = {}): string[] {
    const { fts4, fts5 } = known.tableNames(options);
    const modules = [fts4 && "FTS4", fts5 && "FTS5"].filter(Boolean);
    return tableNames(this.connection).filter((name) =>
      modules.length === 0 || modules.includes(virtualTableUsing(this.connection, name))
    );
  }

  /** The names of all views. */
  viewNames(): string[] {
    return viewNames(this.connection);
  }

  /** All tables. */
  get tables(): Table[] {
    return this.tableNames().map((name) => new Table(this, name));
  }

  /** All views. */
  get views(): View[] {
    return this.viewNames().map((name) => new View(this.connection, name));
  }

  /** All triggers. */
  get triggers(): Trigger[] {
    return triggersOf(this.connection);
  }

  /** The SQL of each trigger, by its name. */
  get triggersDict(): Record<string, string> {
    return Object.fromEntries(this.triggers.map(({ name, sql }) => [name, sql]));
  }

  /** Every CREATE statement. */
  get schema(): string {
    return databaseSchema(this.connection);
  }

  /** SQL statements that recreate the database, one at a time. */
  iterdump(): Generator<string, void, undefined> {
    return dumpStatements(this.connection);
  }

  /** What `strata types` prints: a TypeScript module of row types. */
  types(options?: RowTypesOptions): string {
    return rowTypes(this.connection, known.types(options));
  }

  /** What `strata diagram` prints: the tables and foreign keys, for Graphviz or Mermaid. */
  diagram(options?: DiagramOptions): string {
    return diagram(this.connection, known.diagram(options));
  }

  /** Create a table, and return it. */
  createTable<R extends object = Row>(
    name: string,
    columns: ByColumn<TypeName>,
    options?: CreateOptions,
  ): Table<R> {
    return this.table<R>(name).create(columns, options);
  }

  /** The statement that `createTable()` would run. */
  createTableSql(name: string, columns: ByColumn<TypeName>, options?: CreateTableOptions): string {
    return createTableSql(this.connection, name, columns, {
      strict: this.strict,
      ...known.write(options),
    });
  }

  /** Save a SELECT statement as a view, and return the view. */
  createView<R extends object = Row>(
    name: string,
    select: string,
    options?: CreateViewOptions,
  ): View<R> {
    createView(this.connection, name, select, known.createView(options));
    return this.view(name);
  }

  /** Rename a table, wherever the schema refers to it. */
  renameTable(name: string, newName: string, options?: IgnoreOptions): void {
    renameTable(this.connection, name, newName, known.ignore(options));
  }

  /**
   * Load a file into a table as `strata insert` does, and return the table.
   *
   * @example
   * ```ts
   * using db = new Database();
   * await Deno.writeTextFile("people.csv", "name,age,zip\nAda,36,02134\n");
   * const people = await db.importFile("people", "people.csv");
   * people.rows.toArray(); // => [{ name: "Ada", age: 36, zip: "02134" }]
   * ```
   */
  async importFile<R extends object = Row>(
    table: string,
    source: FileSource,
    options?: LoadOptions,
  ): Promise<Table<R>> {
    await importFile(this.connection, table, source, {
      strict: this.strict,
      ...known.importFile(options),
    });
    return this.table<R>(table);
  }

  /** The tables that could hold the pairs of a many-to-many relationship between these two. */
  m2mTableCandidates(table: string, otherTable: string): string[] {
    return m2mTableCandidates(this.connection, table, otherTable);
  }

  /**
   * Apply the migrations that this database has not had, each as one transaction. Returns their names.
   *
   * @example
   * ```ts
   * using db = new Database();
   * const pets: MigrationSet = {
   *   name: "pets",
   *   migrations: [{ name: "dogs", run: (db) => db.t.dogs.create({ name: "text" }) }],
   * };
   * await db.migrate(pets); // => ["dogs"]
   * await db.migrate(pets); // => []
   * ```
   */
  migrate(set: MigrationSet, options?: MigrateOptions): Promise<string[]> {
    return migrate(this.#untyped, set, known.migrate(options));
  }

  /** The migrations of this set that are on record, in the order in which they were applied. */
  appliedMigrations(set: MigrationSet): AppliedMigration[] {
    return appliedMigrations(this.#untyped, set);
  }

  /** The names of the migrations of this set that have not been applied. */
  pendingMigrations(set: MigrationSet): string[] {
    return pendingMigrations(this.#untyped, set).map(({ name }) => name);
  }

  /** Migrations change the schema, so they cannot be typed by it. */
  get #untyped(): Database {
    return this as unknown as Database;
  }
}

/** One change to a database. A named function will do too. */
export type Migration = MigrationOf<Database>;

/** Migrations in the order in which they apply. */
export type MigrationSet = MigrationSetOf<Database>;
