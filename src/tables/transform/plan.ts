// A change to a table at its three stages: asked for, drafted, and ready to be made.
import type { Note } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import type { TypeName } from "../column-types.ts";
import type { ByColumn } from "../create/create-table.ts";
import type { DefaultValue } from "../create/defaults.ts";
import type { ForeignKeySpec, Names } from "../create/foreign-key-spec.ts";
import type { ColumnDefinition, TableDefinition } from "../definition/definition.ts";

/** What to change. A column is known by its old name, or else by its new one. */
export interface TransformOptions {
  types?: ByColumn<TypeName>;
  /** From old names to new ones. Names may be swapped. */
  rename?: ByColumn<string>;
  drop?: Iterable<string>;
  /** The new primary key, or null for none. A single unknown name becomes a column of the rowids. */
  pk?: Names | null;
  /** The columns to make NOT NULL, or true or false for each. */
  notNull?: readonly string[] | ReadonlySet<string> | ByColumn<boolean>;
  /** Null removes a default. */
  defaults?: ByColumn<DefaultValue>;
  /** These columns come first. */
  columnOrder?: readonly string[];
  addForeignKeys?: readonly ForeignKeySpec[];
  /** A column drops every key that it is part of; a list drops the key of just those columns. */
  dropForeignKeys?: readonly Names[];
  /** Replaces all of the table's foreign keys. */
  foreignKeys?: readonly ForeignKeySpec[];
  /** Default: as the table is. */
  strict?: boolean;
  /** Keep the old table under this name, without its indexes and triggers. */
  keepTable?: string;
  /** Convert between floats and text in JavaScript: slower than SQLite, and exact to the last bit. */
  exactFloats?: boolean;
  /** Hears of text that loses its form as a number, and of foreign keys that do not hold. */
  note?: Note;
}

/** The table that is being edited, and the way from any name in the options to its column. */
export interface Draft {
  connection: Connection;
  before: TableDefinition;
  after: TableDefinition;
  column(name: string): ColumnDefinition;
}

export interface Rebuild {
  before: TableDefinition;
  after: TableDefinition;
  /** The columns to fill, each with a SQL expression on the old table. */
  values: ReadonlyMap<string, string>;
  /** The old columns whose values do not carry on. */
  removed: string[];
  /** The columns whose values may change their type. */
  retyped?: string[];
  /** Keep the old table, under this name. */
  keepTable?: string;
}
