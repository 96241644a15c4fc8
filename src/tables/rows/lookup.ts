import { UsageError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { cellSql } from "./cell-sql.ts";
import { hashColumn, type TableOptions } from "../create/create-table.ts";
import { keyColumns, keyOf, mergeRows, toCells } from "./find-row.ts";
import type { InsertOptions } from "../insert/options.ts";
import { insertRows } from "../insert/insert.ts";
import { findName, primaryKeys } from "../introspect.ts";
import { LookupTable } from "../lookups/lookup-table.ts";
import { ensureUniqueIndex } from "../lookups/extracts.ts";
import { rowLayout } from "./row-layout.ts";
import { addMissingColumns } from "./suggest-columns.ts";

/** The shape of a lookup table that is missing. Its `pk` is `id` by default. */
export type LookupOptions = TableOptions & Pick<InsertOptions, "columns" | "conversions">;

/**
 * The primary key of the row that has these values. If there is none it is added, with `extra` too.
 * The table, its columns and a unique index on the values are made as needed.
 */
export function lookupRow(
  connection: Connection,
  table: string,
  values: object,
  extra: object = {},
  options: LookupOptions = {},
): SqlValue | SqlValue[] {
  const wanted = toCells(values);
  if (wanted.columns.length === 0) throw new UsageError("A lookup needs at least one value.");
  const row = mergeRows(values, extra, values);
  const add = (pk: TableOptions["pk"]): SqlValue | SqlValue[] =>
    insertRows(connection, table, [row], { ...options, pk, ignore: false, replace: false }).lastPk!;
  const find = (): SqlValue[] | undefined => {
    const cells = cellSql(connection, table, wanted, options);
    const [key] = connection.arrays(
      `select ${quoteNames(keyColumns(connection, table))} from ${quoteName(table)} where ` +
        cells.map(({ column, sql }) => `${quoteName(column)} is (${sql})`).join(" and "),
      cells.map(({ value }) => value),
    );
    return key;
  };
  return connection.transaction(() => {
    const names = rowLayout(connection, table)?.names;
    if (!names) add(options.pk ?? (hashColumn(options) === undefined ? "id" : undefined));
    else if ([...row.keys()].some((name) => findName(name, names) === undefined)) {
      addMissingColumns(connection, table, [row]);
    }
    ensureUniqueIndex(connection, table, [...wanted.columns]);
    const key = find();
    if (key) return keyOf(key);
    const missing = primaryKeys(connection, table)
      .filter((name) => findName(name, [...row.keys()]) === undefined);
    if (missing.length === 1 && hashColumn(options) === undefined) {
      // SQLite would leave null in a key that is not the rowid.
      const lookup = new LookupTable(connection, table, [...row.keys()]);
      const next = lookup.key.name === missing[0] ? lookup.nextKey(wanted.values) : undefined;
      if (next !== undefined) row.set(missing[0], next);
    }
    return add(undefined);
  });
}
