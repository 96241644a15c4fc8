// The words before and after an import.
import { count, grouped, shellWord } from "../../base/wording.ts";
import type { ImportOptions, ImportSummary } from "../../history/options.ts";
import type { Survey } from "../../history/survey/survey.ts";
import { note, say } from "../streams.ts";
import { surveyLines } from "./survey.ts";

const MOST_LISTED = 10;
/** So many bad versions in a row are more likely a change in the data. */
const FEWEST_FOR_A_CHANGE = 3;

/** Doubts are told even if `silent` hides the decisions. */
export function reportSurvey(survey: Survey, silent = false): void {
  const doubts = survey.doubts.filter(({ blocks }) => !blocks);
  if (silent) return doubts.forEach(({ problem, remedy }) => note(`${problem} ${remedy}`));
  say(`Surveyed ${survey.file || "."}:`);
  surveyLines({ ...survey, doubts }).forEach(say);
}

export interface Report extends Pick<ImportOptions, "namespace"> {
  noun: "commit" | "snapshot";
  database: string;
  silent?: boolean;
  /** Begin with the namespace, since there are others. */
  isOneOfSeveral?: boolean;
}

/** What could not be read is always told; `silent` hides only the counts and the advice. */
export function reportSummary(summary: ImportSummary, report: Report): void {
  reportFailures(summary, report);
  if (report.silent) return;
  const { commits, added, changed, removed, returned, hasItems, noisyColumn } = summary;
  const outcome = !hasItems
    ? `${count(added, "record")} stored`
    : `${count(added, "item")} added, ${grouped(changed)} changed, ${grouped(removed)} removed` +
      (returned > 0 ? `, ${grouped(returned)} back again` : "");
  const noun = summary.isByCommit === false ? "version" : report.noun;
  const name = report.isOneOfSeveral ? `${report.namespace}: ` : "";
  say(name + (commits === 0 ? `No new ${noun}s.` : `${count(commits, noun)}: ${outcome}.`));
  const { blank, duplicates, passedOver, twins, unidentified } = summary;
  const skipped = [
    passedOver > 0 && `${count(passedOver, "commit")} as asked`,
    blank > 0 && count(blank, "empty version"),
    duplicates > 0 && `${count(duplicates, "record")} with a duplicate id`,
    twins > 0 && count(twins, "identical twin"),
  ].filter(Boolean);
  if (skipped.length > 0) say(`Skipped: ${skipped.join(", ")}.`);
  if (unidentified > 0) say(`Kept by their content: ${count(unidentified, "record")} with no id.`);
  // Both pieces of advice are to rebuild, and earlier snapshots could not be read again.
  if (report.noun === "snapshot") return;
  if (!hasItems && added > 0) say(idAdvice(summary.idCandidates));
  if (noisyColumn) {
    say(
      `"${noisyColumn.name}" alone changed in ${grouped(noisyColumn.versions)} of ` +
        `${count(summary.versions, "version")}. If it only tells the time of the scrape, run ` +
        `again with --noise ${shellWord(noisyColumn.name)} --rebuild.`,
    );
  }
}

function reportFailures(summary: ImportSummary, { database, namespace, noun }: Report): void {
  const { unreadable, unreadableAtEnd, waiting, commits } = summary;
  const bad = summary.dips > 0 ? "bad scrape" : "unreadable version";
  if (unreadable.length > 0) say(`Went past ${count(unreadable.length, bad)}:`);
  for (const message of unreadable.slice(0, MOST_LISTED)) say(`  ${message.split("\n")[0]}`);
  if (unreadable.length > MOST_LISTED) {
    say(
      `  and ${grouped(unreadable.length - MOST_LISTED)} more, in ${namespace ?? "item"}_skipped`,
    );
  }
  if (noun === "snapshot") return;
  const again = `strata history ${shellWord(database)}${
    namespace ? ` -n ${shellWord(namespace)}` : ""
  }`;
  if (waiting) {
    note(
      `${waiting.reason}. It may be a bad scrape, so it waits for the next versions. ` +
        `If it is right, run: ${again} --accept ${waiting.hash.slice(0, 7)}`,
    );
  }
  if (unreadableAtEnd >= Math.min(FEWEST_FOR_A_CHANGE, commits) && unreadableAtEnd > 0) {
    note(
      `the newest ${unreadableAtEnd > 1 ? `${grouped(unreadableAtEnd)} versions` : "version"} ` +
        `could not be read. If the data has changed its shape, run: ${again} --auto --rebuild`,
    );
  }
}

function idAdvice(candidates: string[]): string {
  const flags = candidates.map((name) => `--id ${shellWord(name)}`).join(", ");
  return "With no --id, every record of every version is a row. To track changes instead, run " +
    `again with --auto --rebuild${flags && `, or with --rebuild and one of: ${flags}`}`;
}
