import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import type { WrittenRow } from "./options.ts";
import type { InsertTarget, TargetColumn } from "./target.ts";
import { findName, rowidName } from "../introspect.ts";

export interface LoneRow {
  columns: readonly TargetColumn[];
  values: readonly SqlValue[];
  /** It was inserted, so SQLite's last rowid is its own. */
  isNew: boolean;
}

/** Find the row that was just written. Its key is read back, since a column's type may change it. */
export function findWrittenRow(
  connection: Connection,
  target: InsertTarget,
  { columns, values, isNew }: LoneRow,
  returning = false,
): WrittenRow {
  const rowid = target.traits?.withoutRowid ? undefined : rowidName(target.storedNames);
  let where = `${rowid} = ?`;
  let params: SqlValue[] = [connection.lastInsertRowid];
  if (!isNew || rowid === undefined) {
    const keys = columns.filter((column) => findName(column.name, target.pk) !== undefined);
    if (keys.length === 0 || keys.length < target.pk.length) return {};
    where = keys.map((key) => `${quoteName(key.name)} = ${key.placeholder}`).join(" AND ");
    params = keys.map((key) => values[columns.indexOf(key)]);
  }
  const from = `FROM ${quoteName(target.table)} WHERE ${where}`;
  const keySql = target.pk.length > 0 ? quoteNames(target.pk) : rowid;
  const [found] = connection.arrays(`SELECT ${rowid ?? "NULL"}, ${keySql} ${from}`, params);
  if (!found) return {};
  const [lastRowid, ...key] = found;
  return {
    lastRowid: lastRowid as number | bigint | null ?? undefined,
    lastPk: key.length === 1 ? key[0] : key,
    row: returning ? connection.get(`SELECT * ${from}`, params) : undefined,
  };
}
