// The shapes in which introspect.ts describes a schema.

/** One entry of `sqlite_master`. */
export interface SchemaObject {
  type: "table" | "view" | "index" | "trigger";
  name: string;
  /** The table that an index or trigger belongs to. */
  table: string;
  /** Null for the indexes that SQLite makes by itself. */
  sql: string | null;
}

/** A column of a table or view. */
export interface Column {
  cid: number;
  name: string;
  /** As it was declared; may be empty. */
  type: string;
  notNull: boolean;
  /** The default as SQL text, such as `'a'` or `CURRENT_TIMESTAMP`. */
  defaultSql: string | null;
  /** Its place in the primary key, from 1; or 0. */
  pk: number;
  generated: "virtual" | "stored" | null;
  /** A virtual table's column that `select *` leaves out. */
  hidden: boolean;
}

/** What happens to a row when the row that it refers to changes. */
export type ForeignKeyAction = "NO ACTION" | "RESTRICT" | "SET NULL" | "SET DEFAULT" | "CASCADE";

/** A foreign key; a compound one has several columns. */
export interface ForeignKey {
  table: string;
  columns: string[];
  otherTable: string;
  /** Empty only if the key names no columns and the other table is missing. */
  otherColumns: string[];
  onDelete: ForeignKeyAction;
  onUpdate: ForeignKeyAction;
}

/** An index of a table. */
export interface Index {
  seq: number;
  name: string;
  unique: boolean;
  /** Made by CREATE INDEX, a UNIQUE constraint or the primary key. */
  origin: "c" | "u" | "pk";
  partial: boolean;
  /** Null stands for an expression. */
  columns: (string | null)[];
}

/** One row of `PRAGMA index_xinfo`. */
export interface IndexColumn {
  seqno: number;
  cid: number;
  name: string | null;
  desc: boolean;
  coll: string;
  /** False for the columns that only lead back to the row. */
  key: boolean;
}

/** A trigger, with the table or view that fires it. */
export interface Trigger {
  name: string;
  table: string;
  sql: string;
}

export interface TableTraits {
  /** A shadow table holds a virtual table's data. */
  kind: "table" | "view" | "virtual" | "shadow";
  strict: boolean;
  withoutRowid: boolean;
}
