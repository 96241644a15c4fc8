import { UsageError } from "../../base/errors.ts";
import { MAX_COLUMNS } from "../../base/limits.ts";
import { grouped, withSuggestion } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { affinityOf, sqlType, type TypeName } from "../column-types.ts";
import { type Generated, generatedSql } from "./create-table.ts";
import { defaultSql, type DefaultValue } from "./defaults.ts";
import { AlreadyExistsError, AlterError, NoTableError } from "../errors.ts";
import {
  type ForeignKeyOptions,
  keyOwner,
  referencesSql,
  resolveForeignKey,
} from "./foreign-key-spec.ts";
import {
  columnsOf,
  findName,
  findObject,
  type ForeignKey,
  primaryKeys,
  requireTable,
  tableNames,
  tableTraits,
} from "../introspect.ts";

/** What a new column is, beyond its name. */
export interface AddColumnOptions extends Pick<ForeignKeyOptions, "onDelete" | "onUpdate"> {
  /** Default: text, or the type of the column that `fk` refers to. */
  type?: TypeName;
  /** The table that the column refers to. */
  fk?: string;
  /** The column of `fk` that it refers to. Default: the primary key. */
  fkCol?: string;
  /** Make it NOT NULL, with this default. */
  notNullDefault?: DefaultValue;
  /** Compute it from other columns with this SQL expression. */
  generated?: Generated;
  /** Do nothing if the column exists. */
  ignore?: boolean;
}

/** Add a column. No row is rewritten, however large the table is. */
export function addColumn(
  connection: Connection,
  table: string,
  column: string,
  options: AddColumnOptions = {},
): void {
  const { fk, notNullDefault = null, generated } = options;
  if (fk === undefined && (options.fkCol ?? options.onDelete ?? options.onUpdate) !== undefined) {
    throw new UsageError("Name the table that the column refers to (fk).");
  }
  const owner = keyOwner(connection, table);
  const exists = findName(column, owner.columns) !== undefined;
  if (exists && options.ignore) return;
  if (fk !== undefined && !findObject(connection, fk)) {
    throw new NoTableError(
      withSuggestion(`table '${fk}' does not exist`, fk, tableNames(connection)),
    );
  }
  if (exists) {
    throw new AlreadyExistsError(`duplicate column name: ${column}`);
  }
  if (owner.columns.length >= MAX_COLUMNS) {
    throw new AlterError(
      `Cannot add "${column}" to "${owner.name}": SQLite's limit is ${
        grouped(MAX_COLUMNS)
      } columns.`,
    );
  }
  const key = fk === undefined ? undefined : resolveForeignKey(
    connection,
    { ...owner, columns: [...owner.columns, column] },
    {
      ...options,
      columns: column,
      otherTable: fk,
      otherColumns: options.fkCol ?? (hasPrimaryKey(connection, fk) ? undefined : "rowid"),
    },
  );
  const type = options.type ?? (key ? referencedType(connection, key) : "text");
  const words = [quoteName(column), sqlType(type, tableTraits(connection, table)?.strict)];
  if (notNullDefault !== null) words.push(`NOT NULL DEFAULT ${defaultSql(notNullDefault)}`);
  if (generated !== undefined) words.push(generatedSql(generated));
  if (key) words.push(referencesSql(key));
  connection.run(`ALTER TABLE ${quoteName(owner.name)} ADD COLUMN ${words.join(" ")}`);
}

function hasPrimaryKey(connection: Connection, table: string): boolean {
  return primaryKeys(connection, requireTable(connection, table)).length > 0;
}

function referencedType(connection: Connection, key: ForeignKey): TypeName {
  const referenced = columnsOf(connection, key.otherTable)
    .find((column) => column.name === key.otherColumns[0]);
  // Only the rowid is not among the columns.
  const affinity = affinityOf(referenced?.type ?? "INTEGER");
  return affinity === "numeric" ? "integer" : affinity === "any" ? "blob" : affinity;
}
