import { UsageError } from "../base/errors.ts";
import {
  choice,
  command,
  existingFile,
  flag,
  option,
  repeated,
  text,
  tuple,
} from "../cli/command.ts";
import { readOptions } from "../cli/options/read.ts";
import { note, print } from "../cli/streams.ts";
import { compareRows } from "../history/csv-diff/compare.ts";
import { jsonReport, textReport } from "../history/csv-diff/report.ts";
import { readKeyedRows } from "../history/csv-diff/rows.ts";

export default command({
  summary: "Compare two CSV or JSON files, and print what csv-diff prints",
  examples: ["strata csv-diff old.csv new.csv --key id --singular tree --plural trees"],
  args: { previous: existingFile, current: existingFile },
  options: {
    key: option(text, "The column that identifies a row", { label: "COLUMN" }),
    format: option(choice("csv", "tsv", "json"), "The files' format"),
    json: flag("Print the changes as JSON"),
    singular: option(text, "The word for one row"),
    plural: option(text, "The word for several rows"),
    showUnchanged: flag("Also show the other values of a changed row"),
    extras: repeated(tuple(text, text), "Add a line to each row, with its value for {COLUMN}", {
      name: "extra",
      label: "LABEL TEMPLATE",
    }),
    encoding: readOptions.encoding,
    delimiter: readOptions.delimiter,
    quotechar: readOptions.quotechar,
  },
  async run({ previous, current, json, ...options }) {
    if (json && options.extras.length > 0) throw new UsageError("Use --extra or --json, not both.");
    const comparison = compareRows(
      await readKeyedRows(previous, { ...options, note }),
      await readKeyedRows(current, { ...options, note }),
    );
    print((json ? jsonReport : textReport)(comparison, options));
  },
});
