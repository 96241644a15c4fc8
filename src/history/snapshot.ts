// One more version of a history, with no git.
import { InputError, StrataError, UsageError } from "../base/errors.ts";
import { sha1 } from "../base/sha1.ts";
import { inFile } from "../formats/read/open.ts";
import type { Connection } from "../sqlite/connection.ts";
import { continueIdentity, otherSourceError } from "./identity.ts";
import { DEFAULT_NAMESPACE } from "./names.ts";
import {
  connectionOf,
  hasCommit,
  type HistoryDatabase,
  type Settings,
  type StoredNamespace,
} from "./namespace.ts";
import { emptySummary, type ImportSummary, notingOnce, type RecordOptions } from "./options.ts";
import { decoderFor } from "./record/decode.ts";
import { DuplicateIdError, type FileUpdates } from "./record/file-set.ts";
import { Recorder } from "./recorder.ts";
import { claimNamespace } from "./store/claim.ts";
import { WriteLock } from "./store/write-lock.ts";
import { parseTime } from "./time.ts";

/** What a snapshot is of, beside how to record it. */
export interface SnapshotOptions extends RecordOptions {
  /** When the file was like this: a Date, or an ISO date or time. Default: now. */
  at?: Date | string;
  /** The file's name, for its extension and for messages. */
  name?: string;
}

/** Record a file's content as the next version of a history, by the rules of `importHistory`. */
export async function recordSnapshot(
  database: HistoryDatabase,
  content: string | Uint8Array,
  given: SnapshotOptions = {},
): Promise<ImportSummary> {
  const connection = connectionOf(database);
  const options = notingOnce(given);
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const namespace = options.namespace ?? DEFAULT_NAMESPACE;
  const decode = await decoderFor(options);
  using lock = new WriteLock(connection, options.wal);
  const { stored } = claimNamespace(connection, namespace, options);
  if (stored && stored.settings?.kind !== "snapshot") {
    throw otherSourceError(namespace, stored.settings, "snapshots");
  }
  const settings: Settings = {
    kind: "snapshot",
    file: null,
    identity: continueIdentity(connection, stored, options),
    bookmark: { ...stored?.settings?.bookmark },
  };
  const commit = nextCommit(connection, stored, bytes, options.at);
  if (!commit) return emptySummary();
  const recorder = new Recorder(lock.writes, namespace, settings, decode, options);
  try {
    const version = await recorder.reader.read("", { bytes, name: options.name });
    const updates: FileUpdates = new Map(version ? [["", version]] : []);
    recorder.write(commit, updates, version && recorder.files.apply(updates));
    if (!version) recorder.summary.blank++;
  } catch (error) {
    const advice = "\nKeep the first of them with --ignore-duplicate-ids, or add another --id.";
    const failure = error instanceof DuplicateIdError
      ? new InputError(error.message + advice)
      : error;
    throw inFile(options.name ?? "the snapshot", failure);
  }
  const summary = recorder.finish();
  lock.commit();
  return summary;
}

/** Undefined if this content is already stored for this time, so that a backfill can be rerun. */
function nextCommit(
  connection: Connection,
  stored: StoredNamespace | undefined,
  bytes: Uint8Array,
  typed: Date | string | undefined,
): { hash: string; at: string } | undefined {
  const wanted = typeof typed === "string" ? typed : (typed ?? new Date()).toISOString();
  const at = parseTime(wanted)?.text;
  if (!at) throw new UsageError(`"${wanted}" is not a time such as 2024-03-02T14:30:00Z.`);
  // Two snapshots that are taken now, within one second, are still two.
  const salt = typed === undefined ? stored?.last?.hash ?? "" : "";
  const commit = { hash: sha1(`${at} ${sha1(bytes)}${salt}`), at };
  if (!stored?.last) return commit;
  if (hasCommit(connection, stored.id, commit.hash)) return undefined;
  if (Date.parse(at) >= Date.parse(stored.last.at)) return commit;
  throw new StrataError(
    `${at} is before the last snapshot, at ${stored.last.at}. Record snapshots in order of time.`,
  );
}
