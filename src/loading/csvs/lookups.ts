import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import type { TypeName } from "../../tables/column-types.ts";
import { createTable } from "../../tables/create/create-table.ts";
import { enableFts, rebuildFts } from "../../tables/fts/fts.ts";
import { ftsIndexesOf } from "../../tables/fts/detect.ts";
import { findTable } from "../../tables/introspect.ts";
import { ID_KEY } from "../../tables/create/lookup-key.ts";
import { LookupTable } from "../../tables/lookups/lookup-table.ts";
import type { Extract } from "./options.ts";

export type Lookups = Map<Extract, LookupTable>;

const PLAIN_INTEGER = /^(0|-?[1-9]\d{0,17})$/;

/** Open or make a lookup table, and add the labels that it lacks. */
export function fillLookup(
  connection: Connection,
  { lookupTable: table, labelColumn }: Extract,
  labels: string[],
  searchable: boolean,
): LookupTable {
  const isNew = findTable(connection, table) === undefined;
  if (isNew) {
    const isKey = foldName(labelColumn) === ID_KEY.name;
    const areNumbers = isKey && labels.every((label) => PLAIN_INTEGER.test(label));
    const type: TypeName = areNumbers ? "integer" : "text";
    createTable(connection, table, [[labelColumn, type]], { pk: ID_KEY.name });
  }
  const lookup = new LookupTable(connection, table, [labelColumn]);
  lookup.preload();
  for (const label of labels) lookup.keyOf(label);
  if (isNew && searchable && !lookup.hasOwnKeys) {
    enableFts(connection, table, [labelColumn], { name: `${table}_${labelColumn}_fts` });
  } else if (lookup.added > 0 && ftsIndexesOf(connection, table).length > 0) {
    rebuildFts(connection, table);
  }
  return lookup;
}
