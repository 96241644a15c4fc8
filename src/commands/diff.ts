import { UsageError } from "../base/errors.ts";
import { jsonText } from "../base/json-text.ts";
import { command, flag, inputFile, optional, type Parsed, repeated, text } from "../cli/command.ts";
import { decodeOptions, type Flags, itemOptions, sourceOptions } from "../cli/options/history.ts";
import { outputOptions, printLines, printRows } from "../cli/options/output.ts";
import { headerlessOption } from "../cli/options/read.ts";
import { note } from "../cli/streams.ts";
import {
  labelOption,
  namespaceOption,
  printStyled,
  wantsRows,
  WHEN_HELP,
  withHistory,
} from "../cli/options/travel.ts";
import { refuseUnused } from "../cli/options/unused.ts";
import {
  DIFF_COLUMNS,
  diffCounts,
  diffJson,
  diffRows,
  diffSummary,
  isEmpty,
} from "../history/travel/describe.ts";
import type { Diff } from "../history/travel/diff.ts";
import type { diffFiles } from "../history/travel/diff-files.ts";
import type { Profile } from "../history/travel/profile.ts";

const { ignore, ...matchOptions } = itemOptions;
/** A database has been read already. */
const { noHeaders: _, ...fileOptions } = {
  ...sourceOptions,
  ...matchOptions,
  ...decodeOptions,
  ...headerlessOption,
};

const formatOptions = {
  json: flag('Print {"added": [...], "removed": [...], "changed": [...]}'),
  markdown: flag("Print Markdown tables"),
  ...outputOptions,
};

const styleOptions = {
  summary: flag("Print only the counts"),
  full: flag("Print every item and every value in text and Markdown"),
  ...formatOptions,
};

type Style = Parsed<typeof styleOptions>;

export default command({
  summary: "Show the items added, removed and changed between two moments or two files",
  description: `With a history database, FROM and TO are moments; by default, the last commit's
    changes are shown. ${WHEN_HELP}

    With --id, --auto or --config, the two arguments are the old and the new file, and - is standard input. The output
    begins with a summary line and a blank line, so it serves as a commit message.`,
  examples: [
    "strata diff fires.db 2021-08-01 2021-08-02",
    "strata diff fires.db latest~3 latest --json",
    "strata diff old.csv new.csv --id Symbol --exit-code",
    "strata diff old.json new.json --auto",
  ],
  args: { database: inputFile, from: optional(text), to: optional(text) },
  options: {
    ...namespaceOption,
    exitCode: flag("Exit with 1 if anything differs"),
    columns: repeated(text, "Only this column", {
      name: "column",
      aliases: ["-c"],
      label: "COLUMN",
    }),
    ignore,
    ...labelOption,
    ...fileOptions,
    ...styleOptions,
  },
  async run({ database, from, to, exitCode, ...options }) {
    if (options.ids.length > 0 && (from === undefined || to !== undefined)) {
      throw new UsageError("--id is for two files: strata diff OLD NEW --id COLUMN");
    }
    checkStyle(options);
    const finish = async (diff: Diff, source: { profile: Profile }): Promise<number> => {
      await printDiff(diff, source, options);
      return exitCode && !isEmpty(diff) ? 1 : 0;
    };
    if (options.ids.length > 0 || !isDatabase(database)) {
      if (!options.config) refuseUnused(namespaceOption, options, "with two files");
      if (to !== undefined) throw new UsageError(`Got unexpected extra argument (${to})`);
      const diff = await compareFiles(database, from, options);
      return await finish(diff, diff);
    }
    refuseUnused(fileOptions, options, "with a database: it says how to read two files");
    return await withHistory(
      database,
      options,
      (history) => finish(history.diff(from ?? "latest~1", to ?? "latest", options), history),
    );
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
  { headerless, label, columns, ...values }: Flags & Parsed<typeof labelOption> & {
    headerless: boolean;
    columns: string[];
  },
): ReturnType<typeof diffFiles> {
  if (newPath === undefined) {
    throw new UsageError(
      `${oldPath} is not a database. To compare two files, name both, and their --id column.`,
    );
  }
  const { diffFiles } = await import("../history/travel/diff-files.ts");
  const { readWhole } = await import("../formats/read/whole.ts");
  const { optionsForFile } = await import("../cli/options/file.ts");
  const { reportSurvey } = await import("../cli/reports/history.ts");
  const [before, after] = [oldPath, inputFile.parse([newPath])].map(readWhole);
  // --csv and --no-headers are about the output here.
  const keys = [...Object.keys(fileOptions), "ignore", "namespace"];
  const flags = Object.fromEntries(Object.entries(values).filter(([key]) => keys.includes(key)));
  const options = await optionsForFile(newPath, { ...flags, noHeaders: headerless });
  const view = { label, columns, exact: true };
  return await diffFiles(before, after, { ...options, ...view, note, onSurvey: reportSurvey });
}

function checkStyle(style: Style & Parsed<typeof labelOption>): void {
  if (style.summary) {
    refuseUnused({ ...labelOption, full: styleOptions.full }, style, "with --summary");
  }
  if (style.json || wantsRows(style)) refuseUnused(labelOption, style, "in a data format");
  const { json: _json, markdown, ...rowOptions } = formatOptions;
  const { ascii: _ascii, jsonCols: _jsonCols, ...notJson } = rowOptions;
  if (style.json) refuseUnused({ markdown, ...notJson }, style, "with --json");
  else if (style.markdown) refuseUnused(rowOptions, style, "with --markdown");
  else if (style.summary) refuseUnused(rowOptions, style, "with --summary");
  else if (!wantsRows(style)) refuseUnused(rowOptions, style, "in text");
}

/** @param source its profile is worked out only for the styles that people read */
async function printDiff(diff: Diff, source: { profile: Profile }, style: Style): Promise<void> {
  if (style.json) {
    const expand = style.jsonCols &&
      (await import("../formats/write/json-columns.ts")).parsedIfJson;
    const value = style.summary ? diffCounts(diff) : diffJson(diff, expand || undefined);
    printLines([jsonText(value, { indent: 2, ascii: style.ascii })]);
  } else if (style.summary) printLines([diffSummary(diff)]);
  else if (wantsRows(style)) await printRows(DIFF_COLUMNS, diffRows(diff), style);
  else if (style.markdown) {
    const { diffMarkdown } = await import("../history/travel/words/diff-markdown.ts");
    printLines(diffMarkdown(diff, source.profile, style.full));
  } else {
    const { diffLines } = await import("../history/travel/words/diff-text.ts");
    printStyled((color) => diffLines(diff, source.profile, { full: style.full, color }));
  }
}
