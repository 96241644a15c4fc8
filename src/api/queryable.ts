import { UsageError } from "../base/errors.ts";
import type { SqlValue } from "../base/value.ts";
import type { Connection } from "../sqlite/connection.ts";
import { quoteName } from "../sqlite/quote.ts";
import type { Params, Row } from "../sqlite/statement.ts";
import { type Affinity, affinityOf } from "../tables/column-types.ts";
import { keyColumns, keyOf } from "../tables/rows/find-row.ts";
import { type Column, columnNames, columnsOf, findName, findObject } from "../tables/introspect.ts";
import { queryRows, type Rows } from "../tables/rows/query-rows.ts";
import { type Scope, scopeSql } from "../tables/rows/scope.ts";
import { byName } from "./by-name.ts";
import { type Args, Sql, SqlName, statementOf } from "./sql.ts";

/** Which rows to read, and in what order. `orderBy` and `select` are SQL. */
export interface RowsOptions {
  where?: string | Sql;
  whereArgs?: Args;
  orderBy?: string;
  /** Default: `*`. */
  select?: string;
  limit?: number;
  offset?: number;
}

const ROWS_OPTIONS = ["where", "whereArgs", "orderBy", "select", "limit", "offset"];

/** Where a table or view is, and how much of it is seen. */
export interface Place {
  /** The alias of an attached database. */
  schema?: string;
  scope?: Scope;
}

/** What can be read from a table or a view whose rows are of type `R`. */
export class Queryable<R extends object = Row> extends SqlName {
  protected readonly connection: Connection;
  protected readonly scope: Scope;
  readonly #schema: string | undefined;

  /** Made by a `Database`. */
  constructor(connection: Connection, readonly name: string, place: Place = {}) {
    super();
    this.connection = connection;
    this.scope = place.scope ?? new Map();
    this.#schema = place.schema;
  }

  /** The quoted name, for use in SQL. */
  override toString(): string {
    return (this.#schema === undefined ? "" : `${quoteName(this.#schema)}.`) + quoteName(this.name);
  }

  /** The columns as properties, each of which prints as its quoted name: `"dogs"."age"`. */
  get c(): { readonly [Name in keyof R]-?: Sql } {
    const names = (): string[] => columnNames(this.connection, this.name, this.#schema);
    return byName(
      names,
      (name) => findName(name, names()) !== undefined,
      (name) => new Sql(`${this}.${quoteName(name)}`),
    );
  }

  /** Whether it has been created. */
  exists(): boolean {
    const type = findObject(this.connection, this.name, this.#schema)?.type;
    return type === "table" || type === "view";
  }

  /** Its CREATE statement, or the empty string. */
  get schema(): string {
    return findObject(this.connection, this.name, this.#schema)?.sql ?? "";
  }

  /** The columns of `select *`, with generated ones. */
  get columns(): Column[] {
    return columnsOf(this.connection, this.name, { schema: this.#schema });
  }

  /** Each column's name with the kind of value that it prefers. */
  get columnsDict(): Record<string, Affinity> {
    return Object.fromEntries(this.columns.map(({ name, type }) => [name, affinityOf(type)]));
  }

  /** The number of rows. */
  get count(): number {
    return this.countWhere();
  }

  /** The number of rows that meet a condition. */
  countWhere(where?: string | Sql, whereArgs?: Args): number {
    if (!this.exists()) return 0;
    const [filter, params] = this.whereClause(where, whereArgs);
    return this.connection.value<number>(`select count(*) from ${this}${filter}`, params)!;
  }

  /** Every row. A table that does not exist has none. */
  get rows(): Rows<R> {
    return this.rowsWhere();
  }

  /**
   * The rows that meet a condition.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.t.dogs.insertAll([{ name: "Rex", age: 4 }, { name: "Bo", age: 2 }]);
   * db.t.dogs.rowsWhere("age > ?", [3]).toArray(); // => [{ name: "Rex", age: 4 }]
   * db.t.dogs.rowsWhere({ select: "name", orderBy: "age", limit: 1 }).toArray(); // => [{ name: "Bo" }]
   * ```
   */
  rowsWhere<Selected = R>(where?: string | Sql | RowsOptions, whereArgs?: Args): Rows<Selected> {
    const options = rowsOptions(where, whereArgs);
    if (!this.exists()) return noRows();
    return queryRows(this.connection, ...this.#select(options.select ?? "*", options));
  }

  /** As {@link rowsWhere}, but each row comes with its primary key, or else its rowid. */
  *pksAndRowsWhere(
    where?: string | Sql | Omit<RowsOptions, "select">,
    whereArgs?: Args,
  ): Rows<[key: SqlValue | SqlValue[], row: R]> {
    if (!this.exists()) return;
    const keys = keyColumns(this.connection, this.name, this.#schema);
    const columns = keys[0] in this.c ? "*" : `${keys[0]} as ${keys[0]}, *`;
    const [sql, params] = this.#select(columns, rowsOptions(where, whereArgs));
    for (const row of queryRows<Row>(this.connection, sql, params)) {
      yield [keyOf(keys.map((key) => row[key])), row as R];
    }
  }

  /** ` where ...` for a condition and the scope together, or nothing. */
  protected whereClause(where: string | Sql = "", whereArgs?: Args): [string, Params] {
    const [text, params] = statementOf(where, whereArgs);
    const condition = this.withinScope(text);
    return [condition === "" ? "" : ` where ${condition}\n`, params];
  }

  /** A condition that is narrowed to the scope. The line break ends any comment in it. */
  protected withinScope(condition = ""): string {
    if (this.scope.size === 0) return condition;
    return scopeSql(this.scope, `${this}`) + (condition === "" ? "" : ` and (${condition}\n)`);
  }

  #select(columns: string, options: RowsOptions): [string, Params] {
    const { orderBy, limit, offset } = options;
    const [filter, params] = this.whereClause(options.where, options.whereArgs);
    let sql = `select ${columns} from ${this}${filter}`;
    if (orderBy) sql += ` order by ${orderBy}`;
    if (limit !== undefined || offset !== undefined) sql += ` limit ${Number(limit ?? -1)}`;
    if (offset !== undefined) sql += ` offset ${Number(offset)}`;
    return [sql, params];
  }

  /** How `console.log` shows it. */
  [Symbol.for("Deno.customInspect")](): string {
    const columns = this.exists() ? Object.keys(this.c).join(", ") : "does not exist yet";
    return `<${this.constructor.name} ${this.name} (${columns})>`;
  }
}

function rowsOptions(where: string | Sql | RowsOptions = {}, whereArgs?: Args): RowsOptions {
  if (typeof where === "string" || where instanceof Sql) return { where, whereArgs };
  const stray = Object.keys(where).find((key) => !ROWS_OPTIONS.includes(key));
  if (stray === undefined) return where;
  throw new UsageError(
    `"${stray}" is not one of the options ${ROWS_OPTIONS.join(", ")}. Write a condition as SQL.`,
  );
}

function* noRows(): Rows<never> {}
