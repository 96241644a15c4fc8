// Numbers in columns that are not declared to hold them, as in a history of CSV files.
import { quoteName } from "../../sqlite/quote.ts";
import { type Field, latestSql } from "./fields.ts";
import type { HistoryLayout } from "./layout.ts";

const SAMPLE = 2000;

/** SQL for the number that a value is or spells; null for anything else. */
export function numberSql(sql: string): string {
  return `(select cast(value as numeric) from (select ${sql} as value limit 1)
    where cast(value as numeric) = value)`;
}

/** The share of a field's values, blanks aside, that are numbers. Undefined if it has none. */
export function numberShare(layout: HistoryLayout, field: Field): number | undefined {
  const values = (order: string): string =>
    `select * from (select ${latestSql(field)} as value from ${quoteName(layout.namespace.name)} i
     where ${latestSql(field)} <> '' order by i._rowid_ ${order} limit ${SAMPLE})`;
  return layout.connection.value<number>(
    `select avg(cast(value as numeric) = value) from (${values("asc")} union all ${
      values("desc")
    })`,
  ) ?? undefined;
}
