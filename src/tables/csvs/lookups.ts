import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { createTable } from "../create/create-table.ts";
import { enableFts, rebuildFts } from "../fts/fts.ts";
import { ftsIndexesOf } from "../fts/detect.ts";
import { findTable, requireColumns } from "../introspect.ts";
import { RowWriter } from "../insert/row-writer.ts";
import type { Extract } from "./options.ts";

/** The id of each label, for each extracted column. */
export type Lookups = Map<Extract, Map<string, SqlValue>>;

/**
 * Add the labels that a lookup table lacks, and return the id of each. The table has no index on
 * its labels, so they are matched in memory.
 */
export function fillLookup(
  connection: Connection,
  { lookupTable: table, labelColumn }: Extract,
  labels: Iterable<string>,
  searchable: boolean,
): Map<string, SqlValue> {
  const isNew = findTable(connection, table) === undefined;
  if (isNew) {
    createTable(connection, table, [["id", "integer"], [labelColumn, "text"]], { pk: "id" });
  }
  const keys = requireColumns(connection, table, ["id", labelColumn]);
  const [id, label] = keys.map(quoteName);
  const ids = new Map<string, SqlValue>();
  let lastId = 0;
  const select = `select cast(${label} as text), ${id} from ${quoteName(table)} order by ${id}`;
  for (const [text, found] of connection.arrays(select)) {
    if (!ids.has(text as string)) ids.set(text as string, found);
    if (typeof found === "number") lastId = found;
  }
  const before = lastId;
  using writer = new RowWriter(connection, table);
  for (const text of labels) {
    if (ids.has(text)) continue;
    ids.set(text, ++lastId);
    writer.write({ keys, values: [lastId, text] });
  }
  writer.finish();
  if (isNew && searchable) {
    enableFts(connection, table, [labelColumn], { name: `${table}_${labelColumn}_fts` });
  } else if (lastId > before && ftsIndexesOf(connection, table).length > 0) {
    rebuildFts(connection, table);
  }
  return ids;
}
