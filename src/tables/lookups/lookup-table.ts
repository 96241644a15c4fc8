// How `extract`, `csvs` and the library's `extracts` add values to a lookup table and find their keys.
import { InputError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { SqliteError } from "../../sqlite/error.ts";
import { quoteName, quoteNames, quoteValue } from "../../sqlite/quote.ts";
import { findName, requireColumns, rowidAlias } from "../introspect.ts";
import { type LookupKey, lookupKey } from "../create/lookup-key.ts";

const CACHED_KEYS = 100_000;

/** A lookup table that exists. It remembers keys, so use it within one transaction only. */
export class LookupTable {
  readonly key: LookupKey;
  /** The columns that hold the values, as they are stored. */
  readonly columns: string[];
  /** The key is one of those columns, so it comes from the data. */
  readonly hasOwnKeys: boolean;
  /** The rows that were added. */
  added = 0;
  readonly #connection: Connection;
  /** What gives a new row its key. */
  readonly #keySource: "data" | "sqlite" | "count" | "nothing";
  readonly #select: string;
  readonly #known = new Map<SqlValue, SqlValue>();
  #knowsAll = false;

  constructor(connection: Connection, readonly name: string, columns: readonly string[]) {
    this.#connection = connection;
    this.columns = requireColumns(connection, name, columns);
    const key = this.key = lookupKey(connection, name);
    this.hasOwnKeys = findName(key.name, this.columns) !== undefined;
    this.#select = `select ${quoteName(key.name)} from ${quoteName(name)} ` +
      `where ${quoteName(this.columns[0])} = ?`;
    if (this.hasOwnKeys) this.#keySource = "data";
    else if (key.name === rowidAlias(connection, name)) this.#keySource = "sqlite";
    else if (key.type === "integer") this.#keySource = "count";
    else this.#keySource = key.hasDefault ? "sqlite" : "nothing";
  }

  /** Add the rows of a query that gives one value for each of `columns`. */
  add(select: string): void {
    this.#insert(select, [], "");
  }

  /** For a table of one value column: the value's key, after adding it if need be. */
  keyOf(value: SqlValue): SqlValue {
    if (value === null) return null;
    let key = this.#known.get(value);
    if (key !== undefined) return key;
    key = this.#knowsAll ? undefined : this.#connection.value(this.#select, [value]);
    key ??= this.#insert("SELECT ?", [value], ` RETURNING ${quoteName(this.key.name)}`)!;
    const hasRoom = this.#knowsAll || this.#known.size < CACHED_KEYS;
    if (typeof value !== "object" && hasRoom) this.#known.set(value, key);
    return key;
  }

  /** The key for a new row of these values, unless the data or SQLite gives it one. */
  nextKey(values: readonly SqlValue[]): SqlValue | undefined {
    if (this.#keySource === "nothing") throw this.#noKeyFor(values);
    if (this.#keySource !== "count") return undefined;
    return this.#connection.value(`SELECT ${this.#highestSql()} + 1`);
  }

  /** Match text in memory from now on, for a value column that has no index. */
  preload(): void {
    if (this.hasOwnKeys) return;
    const [value, key] = [this.columns[0], this.key.name].map(quoteName);
    const sql = `select cast(${value} as text), ${key} from ${quoteName(this.name)} order by 2`;
    for (const [text, found] of this.#connection.arrays(sql)) {
      if (!this.#known.has(text)) this.#known.set(text, found);
    }
    this.#knowsAll = true;
  }

  #insert(select: string, params: SqlValue[], returning: string): SqlValue | undefined {
    const [table, key] = [quoteName(this.name), quoteName(this.key.name)];
    if (this.#keySource === "nothing") {
      const [row] = this.#connection.arrays(select, params);
      if (row) throw this.#noKeyFor(row);
      return undefined;
    }
    const counts = this.#keySource === "count";
    const insert = `INSERT OR ABORT INTO ${table} (${quoteNames(this.columns)}` +
      (counts
        ? `, ${key}) SELECT *, ${this.#highestSql()} + row_number() OVER () FROM (${select})`
        : `) ${select}`);
    try {
      const keys = this.#connection.column(insert + returning, params);
      this.added += this.#connection.changes;
      return keys.at(-1);
    } catch (cause) {
      if (!(cause instanceof SqliteError && cause.code === "SQLITE_MISMATCH")) throw cause;
      throw new InputError(
        `The key "${this.key.name}" of the lookup table "${this.name}" takes only integers, ` +
          "and the data has other values for it.",
        { cause },
      );
    }
  }

  #highestSql(): string {
    const key = quoteName(this.key.name);
    return `ifnull((SELECT ${key} FROM ${quoteName(this.name)} ` +
      `WHERE typeof(${key}) = 'integer' ORDER BY 1 DESC LIMIT 1), 0)`;
  }

  #noKeyFor(values: readonly SqlValue[]): InputError {
    const shown = excerpt(values.map(quoteValue).join(", "));
    return new InputError(
      `The lookup table "${this.name}" has no row for ${shown}, and strata cannot make up a ` +
        `value for its ${this.key.type} key "${this.key.name}". Add the row first.`,
    );
  }
}
