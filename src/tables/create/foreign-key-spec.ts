// The short ways to ask for a foreign key, and the SQL for one.
import { UsageError } from "../../base/errors.ts";
import { withSuggestion } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName, quoteNames } from "../../sqlite/quote.ts";
import { AlterError, NoColumnError, NoObviousTableError, PrimaryKeyError } from "../errors.ts";
import {
  columnNames,
  findColumn,
  findName,
  findTable,
  type ForeignKey,
  type ForeignKeyAction,
  primaryKeys,
  requireTable,
  resolveColumn,
} from "../introspect.ts";

/** One column, or several. */
export type Names = string | readonly string[];

/** A foreign key in full. What is left out is guessed. */
export interface ForeignKeyOptions {
  columns: Names;
  /** Default: `author` or `authors`, for a column named `author_id` or `author`. */
  otherTable?: string;
  /** Default: the other table's primary key. */
  otherColumns?: Names;
  onDelete?: ForeignKeyAction | Lowercase<ForeignKeyAction>;
  onUpdate?: ForeignKeyAction | Lowercase<ForeignKeyAction>;
}

/** A column's name, `[columns, otherTable, otherColumns?]`, or the full form. */
export type ForeignKeySpec =
  | string
  | readonly [columns: Names, otherTable: string, otherColumns?: Names]
  | ForeignKeyOptions;

/** The table that gets the key, as it will be. It need not exist yet, and may refer to itself. */
export interface KeyOwner {
  name: string;
  columns: readonly string[];
  pk: readonly string[];
}

export const FOREIGN_KEY_ACTIONS: readonly ForeignKeyAction[] = [
  "NO ACTION",
  "RESTRICT",
  "SET NULL",
  "SET DEFAULT",
  "CASCADE",
];

export function nameList(names: Names | undefined): string[] {
  return typeof names === "string" ? [names] : [...names ?? []];
}

/** Fill in what a spec leaves out, and check that everything it names exists. */
export function resolveForeignKey(
  connection: Connection,
  owner: KeyOwner,
  spec: ForeignKeySpec,
): ForeignKey {
  const wanted = inFull(spec);
  const columns = nameList(wanted.columns)
    .map((name) => resolveColumn(name, owner.columns, owner.name));
  const otherName = wanted.otherTable ?? guessTable(connection, columns);
  const other = foldName(otherName) === foldName(owner.name)
    ? owner
    : keyOwner(connection, otherName);
  const otherColumns = wanted.otherColumns === undefined
    ? [...other.pk]
    : nameList(wanted.otherColumns).map((name) => referencedColumn(name, other));
  if (otherColumns.length !== columns.length) {
    const start = `The foreign key on ${quoteNames(columns)} has ${columns.length} column(s), but`;
    throw wanted.otherColumns === undefined
      ? new PrimaryKeyError(
        `${start} the primary key of "${other.name}" has ${other.pk.length}. ` +
          "Name the columns that it refers to.",
      )
      : new AlterError(`${start} it refers to ${otherColumns.length}.`);
  }
  return {
    table: owner.name,
    columns,
    otherTable: other.name,
    otherColumns,
    onDelete: action(wanted.onDelete),
    onUpdate: action(wanted.onUpdate),
  };
}

/** An existing table, as {@link resolveForeignKey} needs it. */
export function keyOwner(connection: Connection, table: string): KeyOwner {
  const name = requireTable(connection, table);
  return { name, columns: columnNames(connection, name), pk: primaryKeys(connection, name) };
}

/** `REFERENCES "t"("id") ON DELETE CASCADE` */
export function referencesSql(key: ForeignKey): string {
  let sql = `REFERENCES ${quoteName(key.otherTable)}(${quoteNames(key.otherColumns)})`;
  if (key.onUpdate !== "NO ACTION") sql += ` ON UPDATE ${key.onUpdate}`;
  if (key.onDelete !== "NO ACTION") sql += ` ON DELETE ${key.onDelete}`;
  return sql;
}

function inFull(spec: ForeignKeySpec): ForeignKeyOptions {
  if (typeof spec === "string") return { columns: spec };
  if ("columns" in spec) return spec;
  return { columns: spec[0], otherTable: spec[1], otherColumns: spec[2] };
}

function referencedColumn(name: string, table: KeyOwner): string {
  if (foldName(name) === "rowid") return findName(name, table.columns) ?? "rowid";
  const found = findColumn(name, table.columns);
  if (found !== undefined) return found;
  throw new NoColumnError(
    withSuggestion(`No such column: ${table.name}.${name}`, name, table.columns),
  );
}

function guessTable(connection: Connection, columns: string[]): string {
  if (columns.length !== 1) {
    throw new NoObviousTableError("Name the table that a compound foreign key refers to.");
  }
  const [column] = columns;
  const stem = column.replace(/_id$/i, "");
  const guesses = [...new Set([column, stem, `${stem}s`])];
  for (const guess of guesses) {
    const table = findTable(connection, guess);
    if (table !== undefined) return table;
  }
  throw new NoObviousTableError(
    `There is no obvious table for the column "${column}" to refer to ` +
      `(tried ${quoteNames(guesses)}). Name the table.`,
  );
}

function action(name = "NO ACTION"): ForeignKeyAction {
  const found = FOREIGN_KEY_ACTIONS.find((candidate) => candidate === name.toUpperCase());
  if (found) return found;
  throw new UsageError(
    `"${name}" is not a foreign key action. Use ${FOREIGN_KEY_ACTIONS.join(", ")}.`,
  );
}
