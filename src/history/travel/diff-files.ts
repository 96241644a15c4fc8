import { UsageError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import { Connection } from "../../sqlite/connection.ts";
import type { RecordOptions } from "../options.ts";
import { type Decisions, hasItems, overlaid } from "../settings/decisions.ts";
import { recordSnapshot } from "../snapshot.ts";
import type { ColumnChoice, Diff } from "./diff.ts";
import { History, type HistoryOptions } from "./history.ts";
import type { Profile } from "./profile.ts";

/** A file's content. Its name suggests the format. */
export interface NamedContent {
  name?: string;
  content: string | Uint8Array;
}

/** Compare two files by the rules of a history: they are its two versions, in memory. */
export async function diffFiles(
  before: NamedContent,
  after: NamedContent,
  given: RecordOptions & Pick<HistoryOptions, "exact" | "label"> & Pick<ColumnChoice, "columns">,
): Promise<Diff & { profile: Profile }> {
  const surveyed = given.auto ? await survey([before, after], given) : undefined;
  // A bad file is an error here: there is no later version to go on with.
  const decided = overlaid(surveyed, given, { skipBadScrapes: false });
  const options = { ...given, ...decided, auto: false };
  if (!hasItems(options)) {
    throw new UsageError("To compare two files, name their --id column, or have --auto find it.");
  }
  using connection = new Connection();
  for (const { name, content } of [before, after]) {
    const { blank, duplicates } = await recordSnapshot(connection, content, { ...options, name });
    if (blank && content === after.content) {
      options.note?.(`${name ?? "the new file"} is empty, so it counts as unchanged`);
    }
    if (duplicates > 0 && !given.ignoreDuplicateIds) {
      options.note?.(
        `passed over ${count(duplicates, "record")} with a duplicate id in ${name ?? "-"}`,
      );
    }
  }
  const { namespace, exact, label } = options;
  const history = new History(connection, { namespace, exact, label });
  const diff = history.diff("first", "latest", { columns: options.columns });
  return { ...diff, profile: history.profile };
}

async function survey(files: NamedContent[], options: RecordOptions): Promise<Decisions> {
  const versions = files.map(({ name, content }) => ({
    name,
    bytes: typeof content === "string" ? new TextEncoder().encode(content) : content,
  }));
  return await (await import("../survey/auto.ts")).surveyFiles(versions, options);
}
