import type { Connection } from "../../sqlite/connection.ts";
import { DEFAULT_NAMESPACE, FILE_COLUMN, fold } from "../names.ts";
import { findNamespace, saveSettings, type StoredNamespace } from "../namespace.ts";
import { emptySummary, type ImportOptions, type ImportSummary } from "../options.ts";
import { otherSourceError } from "../settings/carry-on.ts";
import { settle, type Settled, type Sources } from "../settings/settle.ts";
import { claimNamespace } from "../store/claim.ts";
import { settleTimes } from "../store/commit-times.ts";
import { WriteLock } from "../store/write-lock.ts";
import { type Plan, planImport, type Source } from "../commits/plan.ts";

/** The plan is made under the write lock, so that a second run waits and then finds less to do. */
export async function startImport(
  connection: Connection,
  source: Source,
  sources: Sources,
  { wal, onProgress, namespace = DEFAULT_NAMESPACE }: ImportOptions,
): Promise<ImportSummary> {
  using lock = new WriteLock(connection, wal);
  const settings = settle(connection, findNamespace(connection, namespace), sources);
  const { stored, hasStored } = claimNamespace(connection, settings);
  const planning = commitsFor(connection, source, stored, settings);
  // In a first run, the rest of the program loads while git lists the commits.
  const [plan] = await Promise.all([planning, stored ? undefined : import("./run.ts")]);
  const known = stored?.settings;
  // Format 1 took the committers' clocks as they were.
  if (known?.origin.isPartial) settleTimes(connection, stored!.id);
  const hasNewRenames = known?.identity.renames?.length !== settings.decisions.renames?.length;
  if (
    known && plan.bookmark.head && plan.bookmark.hasNumberTypes && plan.steps.length === 0 &&
    !hasNewRenames
  ) {
    const bookmark = { ...plan.bookmark, head: source.repository.head };
    const identity = { ids: [], ...settings.decisions };
    const { origin } = settings;
    saveSettings(connection, stored!.id, { ...known, file: plan.file, identity, origin, bookmark });
    lock.commit();
    return { ...emptySummary(settings.items.hasItems), passedOver: plan.passedOver };
  }
  const { runImport } = await import("./run.ts");
  return await runImport({ lock, source, settings, plan, stored, hasStored, onProgress });
}

async function commitsFor(
  connection: Connection,
  source: Source,
  stored: StoredNamespace | undefined,
  { commits, items, reading, versions }: Settled,
): Promise<Plan> {
  const readsAnyFile = (reading.format ?? reading.convert ?? reading.exec) !== undefined;
  const options = { ...commits, readsAnyFile, canResumeFiles: canResumeFiles(items) };
  if (!stored?.settings || !versions.versionPerFile && versions.versionBy === undefined) {
    return await planImport(connection, source, stored, options);
  }
  // The stored versions are not git's commits, so all of those are listed again.
  const known = stored.settings;
  const plan = await planImport(connection, source, undefined, options);
  if (known.file !== plan.file && !plan.bookmark.formerFiles?.includes(known.file!)) {
    throw otherSourceError(stored.name, known, source.path);
  }
  return { ...plan, bookmark: { ...known.bookmark, ...plan.bookmark } };
}

/** Whether the database alone tells which records each unchanged file holds. */
function canResumeFiles(items: Settled["items"]): boolean {
  const namesFile = (keys: readonly string[] = []): boolean => keys.map(fold).includes(FILE_COLUMN);
  if (!items.hasItems || namesFile(items.ignore) || namesFile(items.noise)) return false;
  return !items.ignoreDuplicateIds && !items.mergeTwins || namesFile(items.ids);
}
