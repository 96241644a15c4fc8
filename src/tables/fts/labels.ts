// A full-text index may hold the label of a row in a lookup table, where its own table has the id.
// Nothing in the schema says so, and SQLite's own rebuild would put the ids in the labels' place.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { FtsIndex } from "./detect.ts";
import { ftsTriggers } from "./triggers.ts";
import { columnNames, findName, foreignKeysOf } from "../introspect.ts";

/** Where the label of an id is. */
export interface FtsLabel {
  /** The indexed column, which holds the id. */
  column: string;
  lookupTable: string;
  labelColumn: string;
  /** Default: `id`. */
  idColumn?: string;
}

const SAMPLED_ROWS = 50;

/** SQL for the label, in a query whose table is called `source`. */
export function labelSql({ column, lookupTable, labelColumn, idColumn = "id" }: FtsLabel): string {
  return `(select lookup.${quoteName(labelColumn)} from ${quoteName(lookupTable)} as lookup ` +
    `where lookup.${quoteName(idColumn)} = source.${quoteName(column)})`;
}

/** The labels that an index holds, found by searching it for some of them. */
export function indexedLabels(connection: Connection, index: FtsIndex): FtsLabel[] {
  if (!index.content || index.version !== "FTS5") return [];
  if (ftsTriggers(connection, index.name).length > 0) return [];
  return foreignKeysOf(connection, index.content).flatMap((key) => {
    const column = findName(key.columns[0], index.columns);
    if (column === undefined || key.otherColumns.length !== 1) return [];
    const [idColumn] = key.otherColumns;
    return columnNames(connection, key.otherTable)
      .map((labelColumn) => ({ column, lookupTable: key.otherTable, labelColumn, idColumn }))
      .find((label) => holdsLabel(connection, index, label)) ?? [];
  });
}

function holdsLabel(connection: Connection, index: FtsIndex, label: FtsLabel): boolean {
  const [fts, column] = [quoteName(index.name), quoteName(label.column)];
  const sample = connection.all(
    `select source.${quoteName(index.contentRowid)} as id, ${labelSql(label)} as label
     from ${quoteName(index.content!)} as source
     where source.${column} is not ${labelSql(label)} and typeof(${labelSql(label)}) = 'text'
     limit ${SAMPLED_ROWS}`,
  );
  const search = `select 1 from ${fts} where ${fts}.${column} match ? and rowid = ?`;
  // A word of digits alone could match the id itself.
  return sample.some(({ id, label }) =>
    (label as string).match(/[\p{L}\p{N}]*\p{L}[\p{L}\p{N}]*/u)
      ?.some((word) => connection.value(search, [`"${word}"`, id]))
  );
}
