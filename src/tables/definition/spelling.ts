// The spelling that sqlite-utils gives to the columns of a table that it rebuilds. Only what means
// exactly the same is respelled: VARCHAR(20), TIMESTAMP and BOOLEAN say more than a standard type.
import { affinityOf } from "../column-types.ts";
import { type ColumnDefinition, primaryKeyOf, type TableDefinition } from "./definition.ts";

const SYNONYMS = new Map([
  ["INT", "INTEGER"],
  ["FLOAT", "REAL"],
  ["DOUBLE", "REAL"],
  ["VARCHAR", "TEXT"],
  ["CLOB", "TEXT"],
]);
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,14})$/;
const DECIMAL = /^-?\d{1,15}\.\d+$/;

export function respellTypes(table: TableDefinition): void {
  const key = primaryKeyOf(table);
  for (const column of table.columns) {
    const type = SYNONYMS.get(column.type.toUpperCase()) ?? column.type;
    // As INTEGER, a primary key would turn into the rowid.
    if (type !== "INTEGER" || key.length !== 1 || key[0] !== column.name) column.type = type;
  }
}

export function respellDefaults(columns: readonly ColumnDefinition[]): void {
  for (const { type, constraints } of columns) {
    for (const rule of constraints.filter(({ kind }) => kind === "default")) {
      rule.sql = rule.sql.replace(/(?<=^DEFAULT\s+)\S+$/i, (sql) => respelledDefault(sql, type));
    }
  }
}

/** A number is quoted, where a column of this type stores the same value either way. */
export function respelledDefault(sql: string, type: string): string {
  const affinity = affinityOf(type);
  if (affinity === "any" || affinity === "blob") return sql;
  return WHOLE_NUMBER.test(sql) || affinity !== "text" && DECIMAL.test(sql) ? `'${sql}'` : sql;
}
