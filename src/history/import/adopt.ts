// Carries on a database that git-history made. Its version rows stay as they are. What it never
// stored, presence above all, comes from reading its commits again.
import { StrataError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import { columnNames } from "../../tables/introspect.ts";
import { type Place, recordsFor } from "../pipeline.ts";
import type { Decode } from "../record/decode.ts";
import { CommitLog } from "../store/commit-log.ts";
import { LegacyItems } from "../store/legacy-items.ts";
import { recordFacts } from "../store/record-store.ts";
import { upgradeTables } from "../store/upgrade.ts";
import { replay } from "../versions/replay.ts";
import { rewrittenError } from "../commits/continuity.ts";
import type { Job } from "./job.ts";
import { stepsAt } from "../commits/steps.ts";

export async function adopt(job: Job, place: Place, decode: Decode): Promise<void> {
  const { source: { repository, path }, settings, onProgress, lock: { connection } } = job;
  const stored = job.stored!;
  const hasIds = settings.items.hasItems;
  const storedColumns = columnNames(connection, stored.name);
  if (storedColumns.length > 0 && storedColumns.includes("_item_id") !== hasIds) {
    throw otherIdsError(stored.name);
  }
  const commits = connection.all<{ id: number; hash: string; at: string }>(
    "select id, hash, commit_at as at from commits where namespace = ? order by id",
    [stored.id],
  );
  const found = await stepsAt(repository, path, commits.map(({ hash }) => hash));
  const missing = commits.find((_, i) => !found[i]);
  if (missing) throw rewrittenError(missing.hash, repository);
  const steps = found.filter((step) => step !== undefined);

  const columns = upgradeTables(job.lock.writes, stored, hasIds);
  const lenient = { ...settings, items: { ...settings.items, ignoreDuplicateIds: true } };
  const records = recordsFor(place, lenient, decode);
  const log = new CommitLog(columns, true);
  const items = hasIds ? new LegacyItems(columns) : undefined;
  const pending = commits.values();
  for await (const version of replay(repository, steps, { marksBlob: true, onProgress })) {
    const { id, at } = pending.next().value!;
    // git-history records a commit before it fails on its file, so an unreadable one is no error.
    const { updates, failures } = await records.read(version);
    const delta = records.files.apply(updates);
    const facts = items
      ? items.apply(id, delta)
      : updates.size > 0
      ? recordFacts(id, records.files.all().length)
      : log.unchanged();
    if (!facts) throw otherIdsError(stored.name, failures[0]);
    log.write(id, at, facts, updates);
    Object.assign(place.bookmark, version.mark);
  }
  items?.finish();
  log.flush();
  settings.note(
    `carried on git-history's ${count(commits.length, "commit")}. Their version rows are as it ` +
      "wrote them; --rebuild would replace them.",
  );
}

function otherIdsError(namespace: string, failure?: Error): StrataError {
  return new StrataError(
    `git-history made "${namespace}" from other records or with other --id options. ` +
      `Use the options that it was given, or start again with --rebuild.${
        failure ? `\n${failure.message}` : ""
      }`,
  );
}
