// One more version of a history, with no git.
import { InputError, StrataError, UsageError } from "../base/errors.ts";
import { sha1 } from "../base/sha1.ts";
import { inFile } from "../formats/read/open.ts";
import type { Connection } from "../sqlite/connection.ts";
import { DEFAULT_NAMESPACE } from "./names.ts";
import {
  connectionOf,
  findNamespace,
  hasCommit,
  type HistoryDatabase,
  type StoredNamespace,
} from "./namespace.ts";
import { emptySummary, type ImportSummary, type RecordOptions } from "./options.ts";
import { Pipeline, type Place } from "./pipeline.ts";
import { decoderFor } from "./record/decode.ts";
import { DuplicateIdError } from "./record/file-set.ts";
import { otherSourceError } from "./settings/carry-on.ts";
import { remembers, settle, type Settled, type Sources } from "./settings/settle.ts";
import { claimNamespace } from "./store/claim.ts";
import { WriteLock } from "./store/write-lock.ts";
import { parseTime } from "./time.ts";
import { type Content, type Version, VersionError } from "./version.ts";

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
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const file = { bytes, name: given.name };
  using lock = new WriteLock(connection, given.wal);
  const settings = await settleFor(connection, file, given);
  const { stored } = claimNamespace(connection, settings);
  if (stored) await checkArrival(connection, file, settings);
  const commit = nextCommit(connection, stored, bytes, given.at);
  if (!commit) return emptySummary(settings.items.hasItems);
  const place: Place = {
    kind: "snapshot",
    file: null,
    bookmark: { ...stored?.settings?.bookmark },
  };
  const pipeline = new Pipeline(lock.writes, place, settings, await decoderFor(settings.reading));
  const version = { commit, files: [{ path: given.name ?? "the snapshot", content: file }] };
  await record(version, pipeline, stored !== undefined).catch((error) => {
    if (!(error instanceof VersionError)) throw error;
    throw inFile(error.path, withRemedy(error.cause));
  });
  const summary = pipeline.finish();
  lock.commit();
  return summary;
}

/** With no id to miss, an error text would be stored as a record. */
async function checkArrival(
  connection: Connection,
  { bytes, name }: Content,
  { namespace, items, reading, versions }: Settled,
): Promise<void> {
  if (items.hasItems || reading.convert !== undefined || reading.exec !== undefined) return;
  if (versions.skipBadScrapes) return;
  const { refuseFailedDownload } = await import("../loading/failed-download.ts");
  const arrival = { name: name ?? "the snapshot", opening: bytes, reading: { ...reading, name } };
  await refuseFailedDownload(connection, namespace, arrival);
}

async function settleFor(
  connection: Connection,
  file: Content,
  given: SnapshotOptions,
): Promise<Settled> {
  const known = findNamespace(connection, given.namespace ?? DEFAULT_NAMESPACE);
  const goesOn = known?.last !== undefined && !given.rebuild;
  if (goesOn && known.settings?.kind !== "snapshot") {
    throw otherSourceError(known.name, known.settings, "snapshots");
  }
  const sources: Sources = { given, remembers: remembers(given, known) };
  if (given.auto && !goesOn) {
    sources.surveyed = await (await import("./survey/auto.ts")).surveyFiles([file], given);
  }
  return settle(connection, known, sources);
}

/**
 * A snapshot cannot wait for the next to tell whether it is a bad scrape. One that loses most
 * records is passed over, and the loss is taken as real if the next has it too.
 */
async function record(version: Version, pipeline: Pipeline, hasStored: boolean): Promise<void> {
  const { bookmark } = pipeline.place;
  const dip = await pipeline.run([{ ...version, isAccepted: bookmark.wasDip }]);
  const [failure] = pipeline.rows.summary.unreadable;
  if (failure && !hasStored) throw new InputError(failure);
  if (dip) pipeline.rows.write(dip, undefined, pipeline.records.files);
  if (dip || pipeline.rows.hasRead) bookmark.wasDip = dip && true;
}

function withRemedy(error: Error): Error {
  if (!(error instanceof DuplicateIdError)) return error;
  const remedy = "Keep the first of them with --ignore-duplicate-ids, or add another --id.";
  return new InputError(`${error.message}\n${remedy}`);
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
