// Whether a download may follow the version before it, by the rules of --skip-bad-scrapes.
import { InputError } from "../base/errors.ts";
import type { ImportSummary, RecordOptions } from "../history/options.ts";
import { recordSnapshot } from "../history/snapshot.ts";
import { isEmpty } from "../history/travel/describe.ts";
import { History } from "../history/travel/history.ts";
import { diffLines } from "../history/travel/words/diff-text.ts";
import { count } from "../base/wording.ts";
import { Connection } from "../sqlite/connection.ts";

export interface JudgeOptions extends RecordOptions {
  name: string;
  /** The column to call items by. */
  label?: string;
}

/** The commit message for a sound version. A bad one is an InputError. */
export async function judge(
  before: Uint8Array | undefined,
  after: Uint8Array,
  { label, ...options }: JudgeOptions,
): Promise<string> {
  using connection = new Connection();
  const record = (bytes: Uint8Array): Promise<ImportSummary> =>
    recordSnapshot(connection, bytes, { ...options, skipBadScrapes: true });
  if (before) {
    // One bad version in git must not block every later one.
    await record(before).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
  }
  let summary = await record(after).catch((error) => {
    throw error instanceof InputError ? new InputError(withoutVersion(error.message)) : error;
  });
  // Only later versions can tell whether a loss is real, so that is left to the history.
  if (summary.dips > 0) summary = await record(after);
  const { blank, unreadable: [failure], hasItems, added } = summary;
  if (blank > 0) throw new InputError("it is empty");
  if (failure) throw new InputError(withoutVersion(failure));
  if (!hasItems) return `${count(added, "record")} in ${options.name}\n`;
  const history = new History(connection, { namespace: options.namespace, exact: true });
  const diff = history.diff("latest~1", "latest");
  if (isEmpty(diff)) return `Update ${options.name}; no item changed\n`;
  const { profile } = history;
  const labels = label !== undefined && history.columns().includes(label)
    ? [label]
    : profile.labels;
  return [...diffLines(diff, { ...profile, labels }), ""].join("\n");
}

/** The version that a failure names is no commit yet. */
function withoutVersion(failure: string): string {
  return failure.replace(/^.*? at [\da-f]{7} \([^)]*\)(: | (?=is ))/, "").replace(/^is /, "it is ");
}
