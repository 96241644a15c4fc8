import { type Note, UsageError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Row } from "../../sqlite/statement.ts";
import type { TypeName } from "../column-types.ts";
import { type ByColumn, hashColumn, type TableOptions } from "../create/create-table.ts";
import { nameList } from "../create/foreign-key-spec.ts";

/** How rows are written. The options of {@link TableOptions} shape a table that is missing. */
export interface InsertOptions extends TableOptions {
  /** Types for a new table's columns, in place of those that the values suggest. */
  columns?: ByColumn<TypeName>;
  /** Add the columns that an existing table lacks. */
  alter?: boolean;
  /** Pass over a row whose primary key, or other unique value, is taken. */
  ignore?: boolean;
  /** Delete the row that has the same primary key, or other unique value. */
  replace?: boolean;
  /** Update the given columns of the row that has the same primary key. */
  upsert?: boolean;
  /** Delete the table's rows first. */
  truncate?: boolean;
  /** For each column, SQL with one `?` that its value goes through, such as `upper(?)`. */
  conversions?: ByColumn<string>;
  /** Run ANALYZE on the table afterwards. */
  analyze?: boolean;
  /** Commit after this many rows. By default, all the rows are one transaction. */
  batchSize?: number;
  /** When there is one row, read it back as it was stored. */
  returning?: boolean;
  /** Tell replaced rows from inserted ones, at the cost of counting the table's rows twice. */
  countReplaced?: boolean;
  /** Hears of values that a column of numbers alters. Without it, lost digits are an error. */
  note?: Note;
}

/** What became of the rows. */
export interface InsertResult extends WrittenRow {
  /** Without `countReplaced`, this includes the rows that were replaced or updated. */
  inserted: number;
  /** Replaced, or updated by an upsert. */
  replaced: number;
  ignored: number;
}

/** Set when there was exactly one row. If it was ignored, this is the row that has its key. */
export interface WrittenRow {
  /** An array for a compound key, and the rowid for a table with no primary key. */
  lastPk?: SqlValue | SqlValue[];
  lastRowid?: number | bigint;
  /** With `returning`. */
  row?: Row;
}

export function checkInsertOptions(options: InsertOptions): void {
  const { ignore, replace, upsert, batchSize = 1 } = options;
  if ([ignore, replace, upsert].filter(Boolean).length > 1) {
    throw new UsageError("Use only one of ignore, replace and upsert.");
  }
  if (hashColumn(options) !== undefined && nameList(options.pk).length > 0) {
    throw new UsageError("Use either a primary key or a hash id, not both.");
  }
  if (!Number.isInteger(batchSize) || batchSize < 1) {
    throw new UsageError(`The batch size must be 1 or more, not ${batchSize}.`);
  }
}
