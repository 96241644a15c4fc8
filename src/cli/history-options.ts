// The options and the closing words that `history`, `snapshot` and `diff` share.
import { count, grouped, shellWord } from "../base/wording.ts";
import type { Format } from "../formats/read/reader.ts";
import { DEFAULT_NAMESPACE } from "../history/names.ts";
import type { ImportSummary } from "../history/options.ts";
import { choice, flag, option, type Parsed, repeated, text } from "./command.ts";
import { readOptions } from "./read-options.ts";
import { say } from "./streams.ts";

const MOST_LISTED = 50;

/** How records are matched from one version to the next. */
export const itemOptions = {
  ids: repeated(text, "A column that identifies an item", { name: "id", label: "COLUMN" }),
  ignore: repeated(text, "A column to leave out", { label: "COLUMN" }),
  ignoreDuplicateIds: flag("Of records with the same id, keep the first"),
};

/** How a version becomes records. */
export const decodeOptions = {
  ...readOptions,
  convert: option(text, "JavaScript that turns `content`, the file's text, into records", {
    label: "CODE",
  }),
  imports: repeated(text, "A JavaScript module for --convert", { name: "import", label: "MODULE" }),
  exec: option(text, "A shell command that reads the file and prints records", {
    label: "COMMAND",
  }),
};

export const recordOptions = {
  namespace: option(text, "The prefix of the tables' names, to keep several histories together", {
    aliases: ["-n"],
    fallback: DEFAULT_NAMESPACE,
  }),
  ...itemOptions,
  always: repeated(text, "A column to store in every version row", { label: "COLUMN" }),
  fullVersions: flag("Store every column in every version row"),
  reappearAsNew: flag("Count an id that leaves and comes back as a new item"),
  csv: flag("Read CSV or TSV, whatever the file is called"),
  dialect: option(
    choice("excel", "excel-tab", "unix"),
    "Read CSV with commas, or (excel-tab) tabs",
  ),
  ...decodeOptions,
  rebuild: flag("Replace what the namespace holds"),
  wal: flag("Put the database in WAL mode"),
  debug: flag("Keep each version's whole record in a table named debug"),
  silent: flag("Show no progress bar and no summary"),
};

/** What --csv and --dialect mean to the readers. */
export function csvSettings(
  { csv, dialect, format, delimiter }: Parsed<typeof recordOptions>,
): { format?: Format; delimiter?: string } {
  const implied = dialect && (dialect === "excel-tab" ? "\t" : ",");
  return {
    format: format ?? (csv || dialect ? "csv" : undefined),
    delimiter: delimiter ?? implied,
  };
}

/** What could not be read is always told; `silent` hides only the counts and the advice. */
export function reportSummary(
  summary: ImportSummary,
  noun: "commit" | "snapshot",
  { ids, silent }: { ids: string[]; silent: boolean },
): void {
  const { unreadable } = summary;
  if (unreadable.length > 0) say(`Went past ${count(unreadable.length, "unreadable version")}:`);
  for (const message of unreadable.slice(0, MOST_LISTED)) say(`  ${message.split("\n")[0]}`);
  if (unreadable.length > MOST_LISTED) {
    say(`  and ${grouped(unreadable.length - MOST_LISTED)} more`);
  }
  if (silent) return;
  const { commits, added, changed, removed, blank, duplicates, passedOver, noisyColumn } = summary;
  const outcome = ids.length === 0
    ? `${count(added, "record")} stored`
    : `${count(added, "item")} added, ${grouped(changed)} changed, ${grouped(removed)} removed` +
      (summary.returned > 0 ? `, ${grouped(summary.returned)} back again` : "");
  say(commits === 0 ? `No new ${noun}s.` : `${count(commits, noun)}: ${outcome}.`);
  const skipped = [
    passedOver > 0 && `${count(passedOver, "commit")} as asked`,
    blank > 0 && count(blank, "empty version"),
    duplicates > 0 && `${count(duplicates, "record")} with a duplicate id`,
  ].filter(Boolean);
  if (skipped.length > 0) say(`Skipped: ${skipped.join(", ")}.`);
  // Both pieces of advice are to rebuild, and earlier snapshots could not be read again.
  if (noun === "snapshot") return;
  if (ids.length === 0 && added > 0) say(idAdvice(summary.idCandidates));
  if (noisyColumn) {
    say(
      `"${noisyColumn.name}" alone changed in ${grouped(noisyColumn.versions)} of ` +
        `${count(summary.versions, "version")}. If it is noise, run again with ` +
        `--ignore ${shellWord(noisyColumn.name)} --rebuild.`,
    );
  }
}

function idAdvice(candidates: string[]): string {
  const opening = "With no --id, every record of every version is a row. To track changes instead,";
  if (candidates.length === 0) {
    return `${opening} give --id for several columns (no one column is unique), with --rebuild.`;
  }
  const flags = candidates.map((name) => `--id ${shellWord(name)}`).join(", ");
  return `${opening} run again with --rebuild and one of: ${flags}`;
}
