// The options of insert and upsert that a table which existed before the load did not follow. A
// script that made the table with the same options hears nothing.
import type { Connection } from "../../sqlite/connection.ts";
import { affinityOf, sqlType, type TypeName } from "../../tables/column-types.ts";
import {
  type Column,
  columnsOf,
  findColumn,
  indexesOf,
  tableTraits,
} from "../../tables/introspect.ts";
import { noteUnused } from "./unused.ts";

interface Wishes {
  notNull: string[];
  defaults: [string, string][];
  columns: [string, TypeName][];
  strict: boolean;
  ignore?: boolean;
  replace?: boolean;
}

export function noteUnmetOptions(connection: Connection, table: string, wishes: Wishes): void {
  const traits = tableTraits(connection, table);
  if (traits?.kind !== "table") return;
  const stored = columnsOf(connection, table);
  const names = stored.map(({ name }) => name);
  const column = (name: string): Column | undefined =>
    stored[names.indexOf(findColumn(name, names)!)];
  const unmet: Record<string, boolean> = { "--strict": wishes.strict && !traits.strict };
  for (const name of wishes.notNull) unmet[`--not-null ${name}`] = column(name)?.notNull === false;
  for (const [name] of wishes.defaults) {
    unmet[`--default ${name}`] = column(name)?.defaultSql === null;
  }
  for (const [name, type] of wishes.columns) {
    const declared = column(name)?.type ?? type;
    unmet[`--type ${name}`] = affinityOf(declared) !== affinityOf(sqlType(type));
  }
  noteUnused(unmet, `on the existing table "${table}"; transform changes it`);

  const hasKey = stored.some(({ pk }) => pk > 0) ||
    indexesOf(connection, table).some(({ unique }) => unique);
  if (hasKey) return;
  noteUnused(
    { "--ignore": wishes.ignore, "--replace": wishes.replace },
    `while "${table}" has no key; --pk or --hash-id gives a new table one`,
  );
}
