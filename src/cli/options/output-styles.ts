// What `--fmt` and `--table` mean.
import { didYouMean, printable } from "../../base/wording.ts";
import type { Sink } from "../../formats/write/output-buffer.ts";
import type { RowWriter } from "../../formats/write/row-writer.ts";
import { TABLE_STYLES } from "../../formats/write/table-styles.ts";
import { TableWriter } from "../../formats/write/table.ts";
import { note } from "../streams.ts";

export async function styledWriter(
  sink: Sink,
  columns: readonly string[],
  name: string | undefined,
  headers: boolean,
): Promise<RowWriter> {
  if (name && !TABLE_STYLES.has(name)) {
    const added = await (await import("./plugin-writers.ts")).pluginWriter(name, sink, columns);
    if (added) return added;
    const names = [...TABLE_STYLES.keys()].sort();
    const hint = didYouMean(name, names) || ` The formats are ${names.join(", ")}.`;
    note(`there is no format "${name}", so "simple" is used.${hint}`);
  }
  const style = TABLE_STYLES.get(name ?? "") ?? TABLE_STYLES.get("simple")!;
  const escape = Deno.stdout.isTerminal() ? forTerminal : undefined;
  return new TableWriter(sink, columns, { style, headers, escape });
}

/** Escaped before the columns are measured, so that they still line up. */
function forTerminal(text: string): string {
  return printable(text.replaceAll("\r\n", "\n")).replaceAll("\t", "\\t");
}
