// How a CSV file's header meets the options, and a table that exists.
import type { CsvReader } from "../formats/read/csv.ts";
import type { Connection } from "../sqlite/connection.ts";
import { type ByColumn, entriesOf } from "../tables/create/create-table.ts";
import { nameList } from "../tables/create/foreign-key-spec.ts";
import type { InsertOptions } from "../tables/insert/options.ts";
import type { RowOrigin } from "../tables/insert/row-writer.ts";
import { type Spellings, tidiedName } from "../tables/insert/spellings.ts";
import { columnNames, findName } from "../tables/introspect.ts";

export function spellingsOf({ columns, typedNames }: CsvReader): Spellings {
  return new Map(columns.map((name, i) => [name, typedNames[i] ?? name]));
}

/** The options, with every column that they spell as the file does under its tidied name. */
export function withTidiedNames<T extends InsertOptions>(options: T, csv: CsvReader): T {
  const header = spellingsOf(csv);
  const tidied = (name: string): string => tidiedName(name, header);
  const byTidied = <V>(byColumn?: ByColumn<V>): [string, V][] =>
    entriesOf(byColumn).map(([name, value]) => [tidied(name), value]);
  return {
    ...options,
    pk: nameList(options.pk).map(tidied),
    notNull: Array.from(options.notNull ?? [], tidied),
    columnOrder: options.columnOrder?.map(tidied),
    hashIdColumns: options.hashIdColumns?.map(tidied),
    defaults: byTidied(options.defaults),
    columns: byTidied(options.columns),
    conversions: byTidied(options.conversions),
  };
}

/** The extra cells of a long row are no reason to stop, nor to change a table unasked. */
export function originOf(
  connection: Connection,
  table: string,
  csv: CsvReader,
  { alter }: InsertOptions,
): RowOrigin {
  const stored = alter ? [] : columnNames(connection, table);
  csv.restIsLeftOut = stored.length > 0 && findName(csv.restColumn, stored) === undefined;
  return { header: spellingsOf(csv), omitted: csv.restIsLeftOut ? csv.restColumn : undefined };
}
