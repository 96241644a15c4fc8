// Changes to a table's definition. They touch no database.
import { unquote } from "../../sqlite/tokens.ts";
import {
  type ColumnDefinition,
  type Constraint,
  type ConstraintKind,
  hasConstraint,
  primaryKeyOf,
  type TableConstraint,
  type TableDefinition,
} from "../definition/definition.ts";
import { inUse } from "./dependents.ts";

import { referencesSql } from "../create/foreign-key-spec.ts";
import { findName, type ForeignKey } from "../introspect.ts";
import { sameNames } from "./key-checks.ts";
import { columnTokens } from "./mentions.ts";

function keyConstraint(
  kind: ConstraintKind,
  columns: readonly string[],
  sql = kind.toUpperCase(),
): TableConstraint {
  return { kind, sql, terms: columns.map((column) => ({ column, modifiers: "" })) };
}

/** Replace the column's constraints of one kind; with no SQL, just remove them. */
export function setConstraint(column: ColumnDefinition, kind: ConstraintKind, sql?: string): void {
  column.constraints = column.constraints.filter((constraint) => constraint.kind !== kind);
  if (sql !== undefined) column.constraints.push({ kind, sql });
}

/** With no columns, the table is left with its rowid alone. */
export function setPrimaryKey(table: TableDefinition, columns: readonly string[]): void {
  if (sameNames(primaryKeyOf(table), columns)) return;
  for (const column of table.columns) setConstraint(column, "primary key");
  table.constraints = table.constraints.filter(({ kind }) => kind !== "primary key");
  if (columns.length > 0) table.constraints.push(keyConstraint("primary key", columns));
}

export function addKey(table: TableDefinition, key: ForeignKey): void {
  table.constraints.push(keyConstraint("foreign key", key.columns, referencesSql(key)));
}

/** Remove the foreign keys whose columns pass the test, and say whether there were any. */
export function dropKeys(table: TableDefinition, test: (columns: string[]) => boolean): boolean {
  const columns = table.columns.filter((column) =>
    hasConstraint(column, "foreign key") && test([column.name])
  );
  for (const column of columns) setConstraint(column, "foreign key");
  const { length } = table.constraints;
  table.constraints = table.constraints.filter(({ kind, terms }) =>
    kind !== "foreign key" || !test(terms.map(({ column }) => column))
  );
  return columns.length > 0 || table.constraints.length < length;
}

/** The columns, among `names`, that a constraint is about, but for the one that it belongs to. */
export function columnsUsed(
  constraint: Constraint & Partial<TableConstraint>,
  names: readonly string[],
): string[] {
  const isExpression = constraint.kind === "check" || constraint.kind === "generated";
  const used = isExpression
    ? columnTokens(constraint.sql.replace(/ (STORED|VIRTUAL)$/, "")).map(unquote)
    : constraint.terms?.map(({ column }) => column) ?? [];
  return [...new Set(used.flatMap((name) => findName(name, names) ?? []))];
}

/** Remove columns with their own constraints. Throws if the rest of the table needs one of them. */
export function dropColumns(table: TableDefinition, names: readonly string[]): void {
  table.columns = table.columns.filter(({ name }) => !names.includes(name));
  table.constraints = table.constraints.filter(({ terms }) =>
    terms.length === 0 || !terms.every(({ column }) => names.includes(column))
  );
  for (const { name, constraints } of [...table.columns, table]) {
    for (const constraint of constraints) {
      const [column] = columnsUsed(constraint, names);
      if (column === undefined) continue;
      const user = constraint.kind === "generated"
        ? `the generated column "${name}"`
        : constraint.kind === "check"
        ? `the constraint ${constraint.sql}`
        : `a ${constraint.kind.toUpperCase()} constraint with other columns`;
      throw inUse(table.name, column, user);
    }
  }
}
