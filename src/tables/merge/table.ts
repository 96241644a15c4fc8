// Making a table ready for the rows of its namesake in another database.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { addColumn } from "../create/add-column.ts";
import { alreadyExists } from "../create/create-table.ts";
import { parseCreateTable } from "../definition/definition.ts";
import { columnSql } from "../definition/sql.ts";
import { AlterError } from "../errors.ts";
import { ftsIndexes } from "../fts/detect.ts";
import {
  columnNames,
  columnsOf,
  findName,
  findObject,
  tableTraits,
  triggersOf,
} from "../introspect.ts";
import { mentions, sameName } from "../transform/mentions.ts";
import { altersValues, storageOf } from "../transform/retype.ts";
import type { Stored } from "../transform/schema-change.ts";

/** Create the table, or check that it can hold the source's rows as they are. */
export function prepareTable(
  target: Connection,
  source: Connection,
  { name, sql }: Stored,
  { alter, sourceColumn }: { alter?: boolean; sourceColumn?: string },
): void {
  const existing = findObject(target, name);
  if (existing && existing.type !== "table") throw alreadyExists(existing);
  if (!existing) target.exec(sql);
  if (tableTraits(source, name)!.kind === "virtual") return checkVirtual(target, source, name);
  const present = columnNames(target, name);
  const missing = parseCreateTable(sql).columns
    .filter((column) => findName(column.name, present) === undefined);
  if (missing.length > 0 && !alter) {
    const names = quoteNames(missing.map((column) => column.name));
    throw new AlterError(`the merged table has no column ${names}. Use --alter to add columns.`);
  }
  for (const column of missing) {
    // The rows that are there already have no value for it, and must not seem to have one.
    const constraints = column.constraints
      .filter(({ kind }) => ["collate", "foreign key", "check", "generated"].includes(kind));
    target.exec(
      `ALTER TABLE ${quoteName(name)} ADD COLUMN ${columnSql({ ...column, constraints })}`,
    );
  }
  checkTypes(target, source, name);
  if (sourceColumn !== undefined) addColumn(target, name, sourceColumn, { ignore: true });
}

function checkTypes(target: Connection, source: Connection, table: string): void {
  const [ours, theirs] = [target, source].map((db) => tableTraits(db, table)!.strict);
  const columns = columnsOf(target, table);
  for (const { name, type, generated } of columnsOf(source, table)) {
    const column = columns.find((column) => sameName(column.name, name))!;
    if (column.generated && !generated) {
      throw new AlterError(
        `"${name}" is generated in the merged table, and would lose its values.`,
      );
    }
    const storage = storageOf(column.type, ours);
    if (storage === storageOf(type, theirs) || !altersValues(source, table, name, storage)) {
      continue;
    }
    throw new AlterError(
      `"${name}" is ${column.type} in the merged table, which would alter these values. ` +
        "Give both one type with transform --type.",
    );
  }
}

function checkVirtual(target: Connection, source: Connection, table: string): void {
  const advice = "Choose the other tables with --table.";
  if (ftsIndexes(source).some(({ name, content }) => name === table && content === "")) {
    throw new AlterError(`it is a full-text index with no text to copy. ${advice}`);
  }
  const isFed = triggersOf(source).some(({ sql }) => mentions(sql, [table]));
  if (isFed && target.value(`SELECT 1 FROM ${quoteName(table)}`)) {
    throw new AlterError(`triggers tie its rows to rowids, which a merge changes. ${advice}`);
  }
}
