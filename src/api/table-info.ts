import type { SqlValue } from "../base/value.ts";
import type { Row } from "../sqlite/statement.ts";
import {
  analyzeColumn,
  type AnalyzeColumnOptions,
  type ColumnDetails,
} from "../tables/describe/analyze-column.ts";
import { type Check, checksOf } from "../tables/definition/checks.ts";
import { hasCountsTriggers } from "../tables/counts.ts";
import { defaultValues } from "../tables/definition/default-values.ts";
import { keyColumns } from "../tables/rows/find-row.ts";
import { detectFts } from "../tables/fts/detect.ts";
import {
  type ForeignKey,
  foreignKeysOf,
  type Index,
  type IndexColumn,
  indexColumns,
  indexesOf,
  primaryKeys,
  tableTraits,
  type Trigger,
  triggersOf,
  virtualTableUsing,
} from "../tables/introspect.ts";
import { TableRows } from "./table-rows.ts";
import { known } from "./known-options.ts";

/** What a {@link Table} can tell about itself. */
export class TableInfo<R extends object = Row> extends TableRows<R> {
  /** The columns of the primary key, or `["rowid"]`. */
  get pks(): string[] {
    return keyColumns(this.connection, this.name);
  }

  /** Whether it has no primary key but its rowid. */
  get useRowid(): boolean {
    return primaryKeys(this.connection, this.name).length === 0;
  }

  /** Whether it is a STRICT table. */
  get strict(): boolean {
    return tableTraits(this.connection, this.name)?.strict ?? false;
  }

  /** A virtual table's module, such as `FTS5`. */
  get virtualTableUsing(): string | undefined {
    return virtualTableUsing(this.connection, this.name);
  }

  /** The default of each column that has one: its value if it is a literal, and else its SQL. */
  get defaultValues(): Record<string, SqlValue> {
    return defaultValues(this.connection, this.name);
  }

  /** Its foreign keys, the last declared first. */
  get foreignKeys(): ForeignKey[] {
    return foreignKeysOf(this.connection, this.name);
  }

  /** Its CHECK constraints. */
  get checks(): Check[] {
    return checksOf(this.connection, this.name);
  }

  /** The CHECK constraints that are declared on a column, by the column's name. */
  get columnChecks(): Record<string, Check[]> {
    const onColumns = this.checks.filter(({ column }) => column);
    return Object.fromEntries(Map.groupBy(onColumns, ({ column }) => column));
  }

  /** The CHECK constraints that are declared on the table as a whole. */
  get tableChecks(): Check[] {
    return this.checks.filter(({ column }) => !column);
  }

  /** Its indexes, the newest first. */
  get indexes(): Index[] {
    return indexesOf(this.connection, this.name);
  }

  /** Its indexes with each column's direction and collation. */
  get xindexes(): { name: string; columns: IndexColumn[] }[] {
    return this.indexes.map(({ name }) => ({ name, columns: indexColumns(this.connection, name) }));
  }

  /** The triggers that it fires. */
  get triggers(): Trigger[] {
    return triggersOf(this.connection, this.name);
  }

  /** The SQL of each trigger, by its name. */
  get triggersDict(): Record<string, string> {
    return Object.fromEntries(this.triggers.map(({ name, sql }) => [name, sql]));
  }

  /** Whether `enableCounts()` has been run for it. */
  get hasCountsTriggers(): boolean {
    return hasCountsTriggers(this.connection, this.name);
  }

  /** The name of its full-text index, if it has one. */
  detectFts(): string | undefined {
    return detectFts(this.connection, this.name)?.name;
  }

  /** Count a column's null, blank and distinct values, and find the most and least common. */
  analyzeColumn(column: string, options?: AnalyzeColumnOptions): ColumnDetails {
    return analyzeColumn(this.connection, this.name, column, known.analyzeColumn(options));
  }
}
