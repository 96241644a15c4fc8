// Copying one table's rows from another database. Every row is accounted for.
import { jsonText } from "../../base/json-text.ts";
import type { SqlValue } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { ConstraintError } from "../../sqlite/error.ts";
import { PinnedBytes } from "../../sqlite/memory.ts";
import { placeholders, quoteName, quoteNames } from "../../sqlite/quote.ts";
import type { Statement } from "../../sqlite/statement.ts";
import {
  columnNames,
  columnsOf,
  findName,
  findObject,
  rowidAlias,
  rowidName,
  tableTraits,
} from "../introspect.ts";
import { mentions, sameName } from "../transform/mentions.ts";
import { type Renumbering, sequenceOf } from "./ids.ts";
import { orAbort } from "../transform/schema-change.ts";

export interface RowOptions {
  /** Where a key belongs to a different row, keep that row. */
  ignore?: boolean;
  /** Where a key belongs to a different row, replace that row. */
  replace?: boolean;
  /** Record the path of each row's source in this column. */
  sourceColumn?: string;
}

/** What became of the rows of one table of one source. */
export interface MergedTable {
  source: string;
  table: string;
  inserted: number;
  /** They were there already, with the same key and the same values. */
  identical: number;
  ignored: number;
  replaced: number;
}

/** SQLite's extended codes for a clash of PRIMARY KEY, UNIQUE and rowid; 19 is a virtual table's. */
const KEY_CLASHES = [1555, 2067, 2579, 19];

export function mergeRows(
  target: Connection,
  source: Connection,
  table: string,
  ids: Renumbering,
  options: RowOptions,
): MergedTable {
  const result = { source: source.path, table, inserted: 0, identical: 0, ignored: 0, replaced: 0 };
  const columns = copiedColumns(target, source, table);
  const { sourceColumn } = options;
  // A source that is itself a merge keeps the sources that it has recorded.
  const isLabelled = sourceColumn !== undefined && findName(sourceColumn, columns) === undefined &&
    findName(sourceColumn, columnNames(target, table)) !== undefined;
  const written = isLabelled ? [...columns, sourceColumn] : columns;
  const into = `INTO ${quoteName(table)} (${quoteNames(written)}) VALUES (${
    placeholders(written.length)
  })`;
  const ownShift = ids.of(table);
  const idAt = ownShift ? columns.indexOf(rowidAlias(source, table)!) : -1;
  const shifts = columns.map((column) => ids.ofColumn(table, column));
  shifts.forEach((shift, i) => shift && i !== idAt && (shift.isReferenced = true));
  const mayMatch = ownShift !== undefined && !ownShift.isReferenced;

  using select = source.prepare(
    `SELECT ${quoteNames(columns)} FROM ${quoteName(table)} NOT INDEXED`,
  );
  using insert = target.prepare(`INSERT${orAbort(findObject(target, table)!.sql!)} ${into}`);
  using replace = target.prepare(`INSERT OR REPLACE ${into}`);
  using twin = target.prepare(twinSql(table, columns, mayMatch ? idAt : -1));
  select.exact = true;
  while (select.step()) {
    const row = select.row();
    const id = row[idAt];
    for (let i = 0; i < shifts.length; i++) if (shifts[i]) row[i] = shifts[i]!.apply(row[i]);
    if (isLabelled) row.push(source.path);
    try {
      write(insert, row, select);
      result.inserted++;
    } catch (error) {
      if (!(error instanceof ConstraintError)) throw error;
      if (!KEY_CLASHES.includes(error.extendedCode)) throw rejection(error, columns, select, "");
      const [found] = twin.arrays(row.slice(0, columns.length));
      if (found) {
        if (mayMatch) ownShift.matches.set(BigInt(id as number), found[0]);
        result.identical++;
      } else if (options.ignore) result.ignored++;
      else if (options.replace) {
        write(replace, row, select);
        result.replaced++;
      } else throw rejection(error, columns, select, ownShift ? RENUMBERED_ADVICE : ADVICE);
    }
  }
  if (ownShift === undefined) keepSequence(target, source, table);
  return result;
}

const ADVICE =
  " A different row has that key. Keep the earlier row with --ignore, the later with " +
  "--replace, or both with --renumber (for integer primary keys).";
const RENUMBERED_ADVICE = " A different row has that key, and --renumber moves only integer ids.";

/** Into an empty table, rows keep their rowids. */
function copiedColumns(target: Connection, source: Connection, table: string): string[] {
  const generated = columnsOf(target, table).filter(({ generated }) => generated);
  const columns = columnNames(source, table)
    .filter((name) => !generated.some((column) => sameName(column.name, name)));
  const hasBareRowid = (db: Connection): boolean =>
    !tableTraits(db, table)!.withoutRowid && rowidAlias(db, table) === undefined;
  const rowid = rowidName(columnNames(target, table));
  const keepsRowids = rowid !== undefined && hasBareRowid(source) && hasBareRowid(target) &&
    !target.value(`SELECT 1 FROM ${quoteName(table)}`);
  return keepsRowids ? [...columns, rowid] : columns;
}

/** Finds the row with these very values. The column at `idAt` is not compared, but returned. */
function twinSql(table: string, columns: string[], idAt: number): string {
  const names = columns.map(quoteName);
  const values = names.map((name, i) => i === idAt ? `iif(1, ${name}, ?${i + 1})` : `?${i + 1}`);
  // The first test can use an index of any collation, and the second is exact.
  const tests = [names, names.map((name) => `${name} COLLATE BINARY`)]
    .map((terms) => `(${terms.join(", ")}) IS (${values.join(", ")})`);
  return `SELECT ${names[idAt] ?? 1} FROM ${quoteName(table)} WHERE ${tests.join(" AND ")}`;
}

/** Text that is not valid UTF-8 is copied as the bytes that it is. */
function write(statement: Statement, row: SqlValue[], select: Statement): void {
  const isDamaged = (value: SqlValue): boolean =>
    typeof value === "string" && value.includes("\ufffd");
  if (!row.some(isDamaged)) return statement.run(row);
  statement.bind(row);
  const width = select.columnNames.length;
  const texts = row.map((value, i) =>
    i < width && isDamaged(value) && new PinnedBytes(select.cellBytes(i))
  );
  texts.forEach((text, i) => text && statement.bindTextSlice(i + 1, text, 0, text.bytes.length));
  statement.runBound();
  // The bytes must outlive the run.
  texts.length = 0;
}

function rejection(
  error: ConstraintError,
  columns: string[],
  select: Statement,
  advice: string,
): ConstraintError {
  const row = excerpt(jsonText(new Map(columns.map((name, i) => [name, select.cell(i)]))), 100);
  return new ConstraintError(`${error.message}, for the row ${row}.${advice}`, error.extendedCode);
}

function keepSequence(target: Connection, source: Connection, table: string): void {
  const counter = sequenceOf(source, table);
  const { name, sql } = findObject(target, table)!;
  if (counter === undefined || !mentions(sql!, ["autoincrement"])) return;
  if (counter <= (sequenceOf(target, table) ?? 0)) return;
  target.run("DELETE FROM sqlite_sequence WHERE name = ?", [name]);
  target.run("INSERT INTO sqlite_sequence VALUES (?, ?)", [name, counter]);
}
