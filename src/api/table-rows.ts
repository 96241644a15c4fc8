import { UsageError } from "../base/errors.ts";
import type { SqlValue } from "../base/value.ts";
import type { Connection } from "../sqlite/connection.ts";
import type { Row } from "../sqlite/statement.ts";
import { analyze } from "../tables/upkeep/analyze.ts";
import { hashColumn } from "../tables/create/create-table.ts";
import { PrimaryKeyError } from "../tables/errors.ts";
import {
  type Cells,
  keyColumns,
  keyOf,
  locateRow,
  matchSql,
  mergeRows,
  readCells,
  readRow,
  type RowKey,
} from "../tables/rows/find-row.ts";
import { nameList } from "../tables/create/foreign-key-spec.ts";
import { search, type SearchOptions } from "../tables/fts/search.ts";
import type { InsertOptions, InsertResult } from "../tables/insert/options.ts";
import { insertRows } from "../tables/insert/insert.ts";
import { findName, primaryKeys } from "../tables/introspect.ts";
import { type LookupOptions, lookupRow } from "../tables/rows/lookup.ts";
import { type LinkOptions, linkRows } from "../tables/rows/m2m.ts";
import type { Rows } from "../tables/rows/query-rows.ts";
import { confineToScope, type Scope } from "../tables/rows/scope.ts";
import { type UpdateOptions, updateRow } from "../tables/rows/update.ts";
import { definedOnly, filled, type NewRow, type NewRows } from "./new-rows.ts";
import { Queryable } from "./queryable.ts";
import type { Args, Sql } from "./sql.ts";
import { known } from "./known-options.ts";

/** How rows are written, and the shape of the table if that creates it. */
export type WriteOptions = Omit<InsertOptions, "upsert" | "returning">;

/** As {@link WriteOptions}, without the other ways to treat a key that is taken. */
export type UpsertOptions = Omit<WriteOptions, "ignore" | "replace">;

/** The rows to relate a row to: `rows`, or `lookup`. */
export interface M2mOptions extends LinkOptions, Pick<InsertOptions, "pk" | "alter"> {
  /** Upserted into the other table; one with no key is inserted. */
  rows?: Iterable<object>;
  /** The values of one row, for the other table's `lookup()`. */
  lookup?: object;
}

/** The rows of a table: everything that reads or writes them. `xtra()` returns one of these. */
export class TableRows<R extends object = Row> extends Queryable<R> {
  /** The primary key of the last row that this object wrote by itself, not in a batch. */
  lastPk: SqlValue | SqlValue[] | undefined;
  /** The rowid of the last row that this object inserted or upserted by itself. */
  lastRowid: number | bigint | undefined;
  protected readonly defaults: WriteOptions;

  /** Made by a `Database`. */
  constructor(connection: Connection, name: string, defaults: WriteOptions = {}, scope?: Scope) {
    super(connection, name, { scope });
    this.defaults = defaults;
  }

  /**
   * The rows that have these values. Every read is filtered by them and every write is given them.
   * This object stays as it is.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.notes.insert({ id: 1, owner: "ann" }, { pk: "id" });
   * const bobs = db.t.notes.xtra({ owner: "bob" });
   * bobs.insert({ id: 2 }); // => { id: 2, owner: "bob" }
   * bobs.count; // => 1
   * bobs.get(1); // throws NotFoundError
   * ```
   */
  xtra(values: NewRow<R>): TableRows<R> {
    if (definedOnly(values) !== values) throw new UsageError("A value of xtra() is undefined.");
    const scope = mergeRows(this.scope, values, this.scope);
    return new TableRows(this.connection, this.name, this.defaults, scope);
  }

  /** One row. Throws a NotFoundError if there is none. */
  get(key: RowKey<R>): R {
    return readRow(this.connection, this.name, this.#locate(key));
  }

  /**
   * Add a row, creating the table if need be, and return the row as it was stored. If it is ignored,
   * the result is the row that has its primary key, if there is one.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.dogs.insert({ name: "Rex", tags: ["old"] }, { pk: "id" }); // => { id: 1, name: "Rex", tags: '["old"]' }
   * ```
   */
  insert(row: NewRow<R>, options?: WriteOptions & { ignore?: false }): R;
  insert(row: NewRow<R>, options: WriteOptions): R | undefined;
  insert(row: NewRow<R>, options: WriteOptions = {}): R | undefined {
    return this.#writeOne(row, options);
  }

  /** Add any number of rows, as one transaction. They are read one by one, never all at once. */
  insertAll(rows: NewRows<R>, options: WriteOptions = {}): InsertResult {
    return this.#write(rows, options);
  }

  /** Change the given columns of the row with this primary key, or add the row. Returns it. */
  upsert(row: NewRow<R>, options: UpsertOptions = {}): R {
    return this.#writeOne(row, { ...options, ...UPSERT })!;
  }

  /** Upsert any number of rows, as one transaction. */
  upsertAll(rows: NewRows<R>, options: UpsertOptions = {}): InsertResult {
    return this.#write(rows, { ...options, ...UPSERT });
  }

  /**
   * Change a row and return it. Given only a row, its primary key says which one to change. Throws a
   * NotFoundError if there is none.
   */
  update(row: NewRow<R>): R;
  update(key: RowKey<R>, changes: NewRow<R>, options?: UpdateOptions): R;
  update(key: unknown, changes?: object, options: UpdateOptions = {}): R {
    const { connection, name } = this;
    return connection.transaction(() => {
      const before = this.#locate(changes === undefined ? this.#keyIn(key) : key);
      const values = mergeRows(definedOnly(changes ?? key as object), this.scope);
      const after = updateRow(connection, name, before, values, {
        ...this.defaults,
        ...known.write(options),
      });
      this.lastPk = this.#keyAt(after);
      return readRow<R>(connection, name, after);
    });
  }

  /** Delete a row and return it. Throws a NotFoundError if there is none. */
  delete(key: RowKey<R>): R {
    return this.connection.transaction(() => {
      const place = this.#locate(key);
      const row = readRow<R>(this.connection, this.name, place);
      this.connection.run(`DELETE FROM ${this} WHERE ${matchSql(place.columns)}`, place.values);
      return row;
    });
  }

  /** Delete the rows that meet a condition, or all of them, and return how many there were. */
  deleteWhere(where?: string | Sql, whereArgs?: Args, options: { analyze?: boolean } = {}): number {
    known.deleteWhere(options);
    // Joining an empty list of conditions gives this.
    if (where === "") {
      throw new UsageError("The condition is empty. To delete every row, give none.");
    }
    if (!this.exists()) return 0;
    const [filter, params] = this.whereClause(where, whereArgs);
    return this.connection.transaction(() => {
      const deleted = this.connection.run(`DELETE FROM ${this}${filter}`, params);
      if (options.analyze) analyze(this.connection, [this.name]);
      return deleted;
    });
  }

  /**
   * The primary key of the row that has these values. If there is none it is added, with `extra` too.
   *
   * @example
   * ```ts
   * using db = new Database();
   * ["oak", "elm", "oak"].map((name) => db.t.species.lookup({ name })); // => [1, 2, 1]
   * ```
   */
  lookup<Key extends SqlValue | SqlValue[] = number>(
    values: NewRow<R>,
    extra?: NewRow<R>,
    options: LookupOptions = {},
  ): Key {
    const scoped = mergeRows(values, this.scope);
    const settings = { ...this.defaults, ...known.write(options) };
    return lookupRow(this.connection, this.name, scoped, extra, settings) as Key;
  }

  /**
   * Relate one of these rows to rows of another table, through a table of pairs.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.dogs.insert({ id: 1, name: "Rex" }, { pk: "id" });
   * db.t.dogs.m2m(1, "tricks", { lookup: { name: "sit" } });
   * db.t.dogs_tricks.rows.toArray(); // => [{ dogs_id: 1, tricks_id: 1 }]
   * ```
   */
  m2m<Other extends object>(
    key: RowKey<R>,
    otherTable: string | TableRows<Other>,
    options: M2mOptions,
  ): this {
    const { connection } = this;
    known.m2m(options);
    if ((options.rows === undefined) === (options.lookup === undefined)) {
      throw new UsageError("m2m() needs either rows or lookup.");
    }
    const other = typeof otherTable === "string"
      ? new TableRows<Other>(connection, otherTable, { strict: this.defaults.strict })
      : otherTable;
    connection.transaction(() => {
      const from = { table: this.name, key: this.#keyAt(this.#locate(key)) };
      for (const otherKey of other.#relatedKeys(options)) {
        linkRows(connection, from, { table: other.name, key: otherKey }, options);
      }
    });
    return this;
  }

  /** The rows that match a full-text query, the best first. The table needs `enableFts()`. */
  search<Selected = R>(query: string, options: SearchOptions = {}): Rows<Selected> {
    const where = this.withinScope(known.search(options).where);
    return search(this.connection, this.name, query, { ...options, where });
  }

  *#relatedKeys({ rows = [], lookup, ...given }: M2mOptions): Iterable<SqlValue | SqlValue[]> {
    const { pk = this.defaults.pk, alter = this.defaults.alter } = given;
    if (lookup) yield this.lookup(lookup as NewRow<R>, undefined, { pk });
    for (const row of rows) {
      const names = [...mergeRows(row).keys()];
      const keys = pk === undefined ? primaryKeys(this.connection, this.name) : nameList(pk);
      const hasKey = hashColumn(this.defaults) !== undefined ||
        keys.length > 0 && keys.every((key) => findName(key, names) !== undefined);
      yield this.#write([row], { pk, alter, ...hasKey && UPSERT }).lastPk!;
    }
  }

  #locate(key: unknown): Cells {
    return locateRow(this.connection, this.name, key, this.withinScope() || undefined);
  }

  #keyAt(place: Cells): SqlValue | SqlValue[] {
    const { connection, name } = this;
    return keyOf(readCells(connection, name, place, keyColumns(connection, name)));
  }

  #keyIn(row: unknown): SqlValue[] {
    const cells = mergeRows(typeof row === "object" && row || {}, this.scope);
    return keyColumns(this.connection, this.name).map((column) => {
      const given = findName(column, [...cells.keys()]);
      if (given !== undefined) return cells.get(given)!;
      throw new PrimaryKeyError(`The row needs its "${column}", to say which row to update.`);
    });
  }

  #writeOne(row: object, options: InsertOptions): R | undefined {
    if (Array.isArray(row)) {
      throw new UsageError("For several rows, use insertAll() or upsertAll().");
    }
    const stored = this.#write([row], { ...options, returning: true }).row;
    if (stored === undefined || this.scope.size === 0) return stored as R | undefined;
    // The key of an ignored row may belong to a row outside the scope.
    const keys = keyColumns(this.connection, this.name);
    return this.countWhere(matchSql(keys), [this.lastPk].flat()) > 0 ? stored as R : undefined;
  }

  #write(rows: Iterable<object>, given: InsertOptions): InsertResult {
    if (!(Symbol.iterator in Object(rows))) {
      throw new UsageError("Rows must be iterable. Await async ones with Array.fromAsync().");
    }
    const options = { ...this.defaults, ...known.write(given) };
    if (options.upsert) rows = Iterator.from(rows).map(definedOnly);
    const result = this.scope.size === 0
      ? insertRows(this.connection, this.name, rows, options)
      : this.#writeInScope(rows, options);
    ({ lastPk: this.lastPk, lastRowid: this.lastRowid } = result);
    return result;
  }

  #writeInScope(rows: Iterable<object>, options: InsertOptions): InsertResult {
    const { connection, name, scope } = this;
    const write = (): InsertResult => {
      if (options.truncate) this.deleteWhere();
      return insertRows(connection, name, filled(rows, scope), { ...options, truncate: false });
    };
    const mayOverwrite = (options.upsert || options.replace) && this.exists();
    if (mayOverwrite) return confineToScope(connection, name, scope, write);
    return options.truncate ? connection.transaction(write) : write();
  }
}

const UPSERT = { upsert: true, ignore: false, replace: false };
