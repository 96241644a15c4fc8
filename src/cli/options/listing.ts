// What `tables` and `views` share.
import type { Value } from "../../base/value.ts";
import { listText } from "../../formats/write/cell-text.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { columnNames, findObject, requireTableOrView } from "../../tables/introspect.ts";
import { flag, type Parsed } from "../command.ts";
import { type OutputSettings, printRows } from "./output.ts";

export const listingOptions = {
  counts: flag("Add the number of rows"),
  columns: flag("Add the names of the columns"),
  schema: flag("Add the CREATE statement"),
};

/** Print one row for each of `names`, or for those of them that the user has `chosen`. */
export async function printListing(
  connection: Connection,
  heading: "table" | "view",
  { names, chosen }: { names: string[]; chosen: string[] },
  settings: Parsed<typeof listingOptions> & OutputSettings,
): Promise<void> {
  const fields = new Map<string, (name: string) => Value>([[heading, (name) => name]]);
  if (settings.counts) {
    fields.set("count", (name) => connection.value(`select count(*) from ${quoteName(name)}`)!);
  }
  if (settings.columns) {
    fields.set("columns", (name) => listCell(columnNames(connection, name), settings));
  }
  if (settings.schema) fields.set("schema", (name) => findObject(connection, name)!.sql);
  const wanted = new Set(chosen.map((name) => requireTableOrView(connection, name)));
  const rows = names.filter((name) => wanted.size === 0 || wanted.has(name))
    .map((name) => Array.from(fields.values(), (field) => field(name)));
  await printRows([...fields.keys()], rows, settings);
}

function listCell(names: string[], { csv, excel, tsv, table, fmt }: OutputSettings): Value {
  if (csv || excel) return names.join("\n");
  return tsv || table || fmt ? listText(names) : names;
}
