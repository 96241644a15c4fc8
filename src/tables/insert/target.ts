// The table that rows go into: made, extended and widened until it can hold them.
import { InputError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import { didYouMean, grouped } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteNames } from "../../sqlite/quote.ts";
import { addColumn } from "../create/add-column.ts";
import { type Affinity, affinityOf, type TypeName } from "../column-types.ts";
import {
  createLookupTables,
  createTable,
  entriesOf,
  extractPairs,
  hashColumn,
  settingFor,
} from "../create/create-table.ts";
import { NoColumnError, NoTableError, PrimaryKeyError } from "../errors.ts";
import { nameList } from "../create/foreign-key-spec.ts";
import type { InsertOptions } from "./options.ts";
import {
  columnsOf,
  findColumn,
  findName,
  isUniqueKey,
  primaryKeys,
  ROWID_NAMES,
  type TableTraits,
  tableTraits,
} from "../introspect.ts";
import { transform } from "../transform/transform.ts";
import { lookupKey } from "../create/lookup-key.ts";
import { type Spellings, storedSpellings } from "./spellings.ts";
import { type InferredType, INTEGER, typeFor } from "./value-kinds.ts";

export interface TargetColumn {
  readonly name: string;
  /** Undefined until the table has the column. */
  affinity?: Affinity;
  hasDefault: boolean;
  /** The kinds of value that were given for it. */
  kinds: number;
  /** The type that we chose from the values, and may therefore change. */
  inferred?: InferredType;
  /** The SQL that a value is written through. */
  readonly placeholder: string;
  readonly lookupTable?: string;
}

/** A row has a column that an existing table lacks, and `alter` is not set. */
export class ExtraColumnError extends NoColumnError {}

/** An upsert was given no primary key, and the table has none. */
export class KeylessUpsertError extends PrimaryKeyError {}

/** An upsert was given a key that the table does not keep unique. */
export class LooseKeyError extends PrimaryKeyError {}

export class InsertTarget {
  /** Undefined until the table exists. */
  traits: TableTraits | undefined;
  /** The columns that identify a row; empty if only its rowid does. */
  pk: string[];
  /** The names of the table's columns. */
  storedNames: string[] = [];
  readonly #connection: Connection;
  readonly #options: InsertOptions;
  readonly #mayAddColumns: boolean;
  /** The table's columns for the names that it spells in another way. */
  readonly #aliases: Map<string, string> = new Map();
  readonly #columns = new Map<string, TargetColumn>();
  /** The columns that rows have named, in order of appearance. */
  readonly #used = new Set<TargetColumn>();
  #isKeySure = false;

  constructor(
    connection: Connection,
    readonly table: string,
    options: InsertOptions,
    header?: Spellings,
  ) {
    this.#connection = connection;
    this.#options = options;
    this.traits = tableTraits(connection, table);
    if (this.traits?.kind === "view") throw new NoTableError(`Table ${table} is actually a view`);
    this.#mayAddColumns = !this.traits || Boolean(options.alter);
    this.pk = nameList(hashColumn(options) ?? options.pk);
    if (this.traits) {
      this.#readColumns();
      if (header) this.#aliases = storedSpellings(header, this.storedNames);
      this.pk = this.pk.length === 0
        ? primaryKeys(connection, table)
        : this.pk.map((name) => this.#aliases.get(name) ?? this.#paddedName(name) ?? name);
      createLookupTables(connection, options.extracts);
    }
    if (options.upsert && this.pk.length === 0) {
      throw new KeylessUpsertError(
        `An upsert needs a primary key, and "${table}" has none.`,
      );
    }
  }

  get usedColumns(): ReadonlySet<TargetColumn> {
    return this.#used;
  }

  /** The column for each key of a row. One that the table lacks is added by `fit()`. */
  columnsFor(keys: readonly string[]): TargetColumn[] {
    const columns = keys.map((key) =>
      this.#columns.get(foldName(this.#aliases.get(key) ?? key)) ??
        this.#columns.get(foldName(this.#paddedName(key, keys) ?? key)) ?? this.#newColumn(key)
    );
    if (new Set(columns).size < columns.length) {
      const twin = columns.find((column, i) => columns.indexOf(column) < i);
      const names = keys.filter((_, i) => columns[i] === twin).map((key) => `"${key}"`);
      throw new InputError(
        `${names.join(" and ")} would be one column, as SQLite ignores letter case. Rename one.`,
      );
    }
    for (const column of columns) this.#used.add(column);
    return columns;
  }

  /** The column that differs from `name` only in padding, unless `name` could be a new column. */
  #paddedName(name: string, others: readonly string[] = []): string | undefined {
    if (this.#mayAddColumns) return undefined;
    return findColumn(name, this.storedNames.filter((stored) => !others.includes(stored)));
  }

  /** Whether the schema keeps `pk` unique, as far as can be told. */
  get hasUniqueKey(): boolean {
    return this.traits?.kind === "virtual" || isUniqueKey(this.#connection, this.table, this.pk) ||
      this.pk.every((name) => this.#isRowid(name));
  }

  /** Change the schema so that it holds every kind of value seen so far, unaltered. */
  fit(): void {
    if (!this.traits) return this.#create();
    const widened = new Map<string, InferredType>();
    for (const column of this.#used) {
      const type = typeFor(column.kinds, this.traits.strict);
      if (column.affinity === undefined) this.#add(column);
      else if (column.inferred !== undefined && column.inferred !== type) {
        widened.set(column.name, column.inferred = type);
      }
    }
    if (widened.size > 0) {
      transform(this.#connection, this.table, { types: widened, exactFloats: true });
      this.#readColumns();
    }
    for (const name of this.pk) {
      if (!this.#columns.has(foldName(name)) && !this.#isRowid(name)) {
        throw new NoColumnError(
          `Invalid primary key column: table "${this.table}" has no column "${name}".` +
            didYouMean(name, this.storedNames),
        );
      }
    }
    if (this.#options.upsert && !(this.#isKeySure ||= this.hasUniqueKey)) {
      throw new LooseKeyError(
        "ON CONFLICT clause does not match any PRIMARY KEY or UNIQUE constraint: an upsert needs " +
          `${quoteNames(this.pk)} to be unique in "${this.table}".`,
      );
    }
  }

  #create(): void {
    const types = new Map<string, TypeName>();
    for (const column of this.#used) types.set(column.name, this.#chooseType(column));
    for (const [name, type] of entriesOf(this.#options.columns)) {
      if (!this.#columns.has(foldName(name))) types.set(name, type);
    }
    if (types.size === 0 && this.pk.length === 0) throw new InputError("The rows have no columns.");
    createTable(this.#connection, this.table, types, { ...this.#options, replace: false });
    this.traits = tableTraits(this.#connection, this.table);
    this.#readColumns();
    // A key that no row has named yet was made an integer, and SQLite numbers the rows.
    this.pk = this.pk.map((name) => findColumn(name, this.storedNames) ?? name);
    const key = this.#columns.get(foldName(this.pk[0] ?? ""));
    if (key && !types.has(key.name)) [key.kinds, key.inferred] = [INTEGER, "integer"];
  }

  #add(column: TargetColumn): void {
    const fk = column.lookupTable;
    const key = fk === undefined ? undefined : lookupKey(this.#connection, fk);
    const type = key?.type ?? this.#chooseType(column);
    addColumn(this.#connection, this.table, column.name, { type, fk, fkCol: key?.name });
    this.#readColumns();
  }

  #chooseType(column: TargetColumn): TypeName {
    const declared = settingFor(column.name, entriesOf(this.#options.columns));
    if (declared !== undefined || column.lookupTable !== undefined) return declared ?? "integer";
    return column.inferred = typeFor(column.kinds, this.traits?.strict ?? this.#options.strict);
  }

  #readColumns(): void {
    const columns = columnsOf(this.#connection, this.table, { hidden: true });
    this.storedNames = columns.map((column) => column.name);
    for (const stored of columns) {
      const column = this.#columns.get(foldName(stored.name)) ?? this.#register(stored.name);
      column.affinity = affinityOf(stored.type);
      column.hasDefault = stored.defaultSql !== null;
    }
  }

  #newColumn(name: string): TargetColumn {
    if (this.#isRowid(name) && (!this.#mayAddColumns || findName(name, this.pk) !== undefined)) {
      return Object.assign(this.#register(name), { affinity: "integer" });
    }
    if (!this.#mayAddColumns) {
      const hint = didYouMean(name, this.storedNames);
      throw new ExtraColumnError(
        `table ${this.table} has no column named ${name}${hint && `.${hint}`}`,
      );
    }
    if (this.#columns.size >= MAX_COLUMNS) {
      throw new InputError(`The rows have more than ${grouped(MAX_COLUMNS)} columns (the limit).`);
    }
    return this.#register(name);
  }

  #isRowid(name: string): boolean {
    return this.traits?.withoutRowid === false && ROWID_NAMES.includes(foldName(name));
  }

  #register(name: string): TargetColumn {
    const column: TargetColumn = {
      name,
      affinity: undefined,
      hasDefault: false,
      kinds: 0,
      inferred: undefined,
      placeholder: settingFor(name, entriesOf(this.#options.conversions)) ?? "?",
      lookupTable: settingFor(name, extractPairs(this.#options.extracts)),
    };
    this.#columns.set(foldName(name), column);
    return column;
  }
}

/** What is given for a column that has a conversion is the conversion's to read. */
export function holdsNumbers({ affinity, placeholder }: TargetColumn): boolean {
  const isNumeric = affinity === "integer" || affinity === "float" || affinity === "numeric";
  return isNumeric && placeholder === "?";
}
