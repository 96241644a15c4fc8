import type { ReadOptions } from "./reader.ts";

const GRIDS = ["csv", "tsv", "html", "xlsx"];

/** Report the options that say how to read some other format. */
export function noteUnusedReading(format: string, options: Omit<ReadOptions, "format">): void {
  const { delimiter, quotechar, sniff, decimal, skipRows, noHeaders, encoding, path } = options;
  const unused = {
    ...format !== "csv" && format !== "tsv" && { delimiter, quotechar, sniff },
    ...!GRIDS.includes(format) && { decimal, "skip-rows": skipRows, "no-headers": noHeaders },
    ...format === "parquet" && { encoding, path },
  };
  for (const [name, value] of Object.entries(unused)) {
    if (value) options.note?.(`--${name} has no effect on input that is read as ${format}`);
  }
}
