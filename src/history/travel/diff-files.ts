import { UsageError } from "../../base/errors.ts";
import { Connection } from "../../sqlite/connection.ts";
import type { RecordOptions } from "../options.ts";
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
  options: RecordOptions & Pick<HistoryOptions, "exact" | "label"> & Pick<ColumnChoice, "columns">,
): Promise<Diff & { profile: Profile }> {
  if (!options.ids?.length) throw new UsageError("To compare two files, name their --id column.");
  using connection = new Connection();
  await recordSnapshot(connection, before.content, { ...options, name: before.name });
  const { blank } = await recordSnapshot(connection, after.content, {
    ...options,
    name: after.name,
  });
  if (blank) options.note?.(`${after.name ?? "the new file"} is empty, so it counts as unchanged`);
  const { namespace, exact, label } = options;
  const history = new History(connection, { namespace, exact, label });
  const diff = history.diff("first", "latest", { columns: options.columns });
  return { ...diff, profile: history.profile };
}
