import { UsageError } from "../base/errors.ts";
import { jsonText } from "../base/json-text.ts";
import { command, flag, inputFile, optional, type Parsed, text } from "../cli/command.ts";
import { decodeOptions, itemOptions } from "../cli/history-options.ts";
import { outputOptions, printLines, printRows } from "../cli/output.ts";
import { headerlessOption } from "../cli/read-options.ts";
import { note, useColor, writeOut } from "../cli/streams.ts";
import { namespaceOption, WHEN_HELP, withHistory } from "../cli/travel.ts";
import {
  DIFF_COLUMNS,
  diffJson,
  diffLines,
  diffMarkdown,
  diffRows,
  diffSummary,
  isEmpty,
} from "../history/travel/describe.ts";
import type { Diff } from "../history/travel/diff.ts";
import type { RecordOptions } from "../history/options.ts";

const styleOptions = {
  json: flag('Print {"added": [...], "removed": [...], "changed": [...]}'),
  markdown: flag("Print Markdown tables"),
  summary: flag("Print only the counts"),
  ...outputOptions,
};

export default command({
  summary: "Show the items added, removed and changed between two moments or two files",
  description: `With a history database, FROM and TO are moments; by default, the last commit's
    changes are shown. ${WHEN_HELP}

    With --id, the two arguments are the old and the new file, and - is standard input. The output
    begins with a summary line and a blank line, so it serves as a commit message.`,
  examples: [
    "strata diff fires.db 2021-08-01 2021-08-02",
    "strata diff fires.db latest~3 latest --json",
    "strata diff old.csv new.csv --id Symbol --exit-code",
  ],
  args: { database: inputFile, from: optional(text), to: optional(text) },
  options: {
    ...namespaceOption,
    exitCode: flag("Exit with 1 if anything differs"),
    ...itemOptions,
    ...decodeOptions,
    ...headerlessOption,
    ...styleOptions,
  },
  async run({ database, from, to, exitCode, ...options }) {
    if (options.ids.length > 0 && (from === undefined || to !== undefined)) {
      throw new UsageError("--id is for two files: strata diff OLD NEW --id COLUMN");
    }
    const diff = options.ids.length > 0 || !isDatabase(database)
      ? await compareFiles(database, from, { ...options, noHeaders: options.headerless })
      : await withHistory(
        database,
        options,
        (history) => history.diff(from ?? "latest~1", to ?? "latest"),
      );
    await printDiff(diff, options);
    return exitCode && !isEmpty(diff) ? 1 : 0;
  },
});

function isDatabase(path: string): boolean {
  if (path === "-") return false;
  using file = Deno.openSync(path);
  const head = new Uint8Array(6);
  return new TextDecoder().decode(head.subarray(0, file.readSync(head) ?? 0)) === "SQLite";
}

async function compareFiles(
  oldPath: string,
  newPath: string | undefined,
  options: RecordOptions,
): Promise<Diff> {
  if (newPath === undefined || !options.ids?.length) {
    throw new UsageError(
      `${oldPath} is not a database. To compare two files, name their --id column.`,
    );
  }
  const { diffFiles } = await import("../history/travel/diff-files.ts");
  const { readWhole } = await import("../formats/read/whole.ts");
  const [before, after] = [oldPath, inputFile.parse([newPath])].map(readWhole);
  return await diffFiles(before, after, { ...options, note, exact: true });
}

async function printDiff(diff: Diff, style: Parsed<typeof styleOptions>): Promise<void> {
  const { nl, arrays, csv, tsv, excel, table, fmt, parquet } = style;
  if (style.summary) printLines([diffSummary(diff)]);
  else if (style.json) printLines([jsonText(diffJson(diff), { indent: 2, ascii: style.ascii })]);
  else if (style.markdown) printLines(diffMarkdown(diff));
  else if (nl || arrays || csv || tsv || excel || table || fmt || parquet) {
    await printRows(DIFF_COLUMNS, diffRows(diff), style);
  } else if (useColor()) {
    // printLines would show the colours' escapes as text. The values are escaped already.
    writeOut([...diffLines(diff, true), ""].join("\n"));
  } else printLines(diffLines(diff));
}
