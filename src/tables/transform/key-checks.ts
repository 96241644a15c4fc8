// Whether foreign keys still hold after a table has been rebuilt.
import { count } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { AlterError } from "../errors.ts";
import {
  columnNames,
  findName,
  type ForeignKey,
  foreignKeysOf,
  foreignKeysTo,
  indexesOf,
  primaryKeys,
} from "../introspect.ts";
import { sameName } from "./mentions.ts";

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, i) => sameName(name, b[i]));
}

/** Whether two keys of one table link the same columns. Their actions may differ. */
export function sameLink(a: ForeignKey, b: ForeignKey): boolean {
  return sameNames([a.otherTable, ...a.columns], [b.otherTable, ...b.columns]) &&
    sameNames(a.otherColumns, b.otherColumns);
}

export function describeKey({ table, columns, otherTable, otherColumns }: ForeignKey): string {
  return `"${table}"(${quoteNames(columns)}) => "${otherTable}"(${quoteNames(otherColumns)})`;
}

/** The number of rows that refer to no row. */
export function orphanCount(connection: Connection, key: ForeignKey): number {
  const parentColumns = columnNames(connection, key.otherTable);
  const exists = (name: string): boolean =>
    findName(name, [...parentColumns, "rowid"]) !== undefined;
  if (parentColumns.length === 0 || !key.otherColumns.every(exists)) return 0;
  const children = key.columns.map((name) => `child.${quoteName(name)}`);
  const parents = key.otherColumns.map((name) => `parent.${quoteName(name)}`);
  if (parents.length !== children.length) return 0;
  // The plus leaves the comparison to the parent's affinity, as SQLite's own check does.
  return connection.value<number>(
    `select count(*) from ${quoteName(key.table)} as child ` +
      `left join ${quoteName(key.otherTable)} as parent ` +
      `on ${parents.map((parent, i) => `${parent} = +${children[i]}`).join(" and ")} ` +
      `where ${parents[0]} is null and ${children.map((c) => `${c} is not null`).join(" and ")}`,
  )!;
}

export function describeOrphans(orphans: number, key: ForeignKey): string {
  return `${count(orphans, "row")} with no match in the foreign key ${describeKey(key)}`;
}

function isUniqueKey(connection: Connection, table: string, columns: string[]): boolean {
  const indexes = indexesOf(connection, table).filter(({ unique, partial }) => unique && !partial);
  return [primaryKeys(connection, table), ...indexes.map((index) => index.columns)].some((key) =>
    key.length === columns.length && key.every((name) => name !== null && findName(name, columns))
  );
}

/**
 * Call the result after a rebuild: it throws if a key to the table has lost its target, or if rows
 * have lost their match. Rows are counted only for keys on the `retyped` columns.
 */
export function watchKeys(connection: Connection, table: string, retyped: string[]): () => void {
  const inbound = foreignKeysTo(connection, table);
  const wasUnique = inbound.map((key) => isUniqueKey(connection, table, key.otherColumns));
  const touches = (names: string[]): boolean => names.some((name) => findName(name, retyped));
  const orphans = [
    ...inbound.filter((key) => touches(key.otherColumns)),
    ...foreignKeysOf(connection, table).filter((key) => touches(key.columns)),
  ].map((key) => [key, orphanCount(connection, key)] as const);
  const current = (key: ForeignKey): ForeignKey[] =>
    foreignKeysOf(connection, key.table).filter(({ otherTable, columns }) =>
      sameNames([otherTable, ...columns], [key.otherTable, ...key.columns])
    );
  return () => {
    inbound.forEach((key, i) => {
      const now = current(key);
      // A key of the table to itself may have been dropped, as was asked.
      if (now.length === 0) return;
      const columns = [...columnNames(connection, table), "rowid"];
      const holds = now.some((other) => sameLink(other, key)) &&
        key.otherColumns.every((name) => findName(name, columns)) &&
        (!wasUnique[i] || isUniqueKey(connection, table, key.otherColumns));
      if (holds) return;
      throw new AlterError(
        `The foreign key ${describeKey(key)} would lose the key that it refers to. Drop it ` +
          "first, or give those columns a unique index and name them in it.",
      );
    });
    for (const [key, before] of orphans) {
      const lost = current(key).length === 0 ? 0 : orphanCount(connection, key) - before;
      if (lost > 0) throw new AlterError(`The change would leave ${describeOrphans(lost, key)}.`);
    }
  };
}
