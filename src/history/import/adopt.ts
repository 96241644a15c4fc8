// Carries on a database that git-history made. Its version rows stay as they are. What it never
// stored, presence above all, comes from reading its commits again.
import { StrataError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import { columnNames } from "../../tables/introspect.ts";
import type { StoredNamespace } from "../namespace.ts";
import { FileSet } from "../record/file-set.ts";
import { Shapes } from "../record/shape.ts";
import { VersionReader } from "../record/version-reader.ts";
import { CommitLog } from "../store/commit-log.ts";
import { LegacyItems } from "../store/legacy-items.ts";
import { recordFacts } from "../store/record-store.ts";
import { upgradeTables } from "../store/upgrade.ts";
import { rewrittenError } from "./continuity.ts";
import { Replay } from "./replay.ts";
import type { Job } from "./run.ts";
import { stepsAt } from "./steps.ts";

export async function adopt(job: Job, stored: StoredNamespace): Promise<void> {
  const { repository, decode, options, lock: { connection }, plan: { settings } } = job;
  const hasIds = settings.identity.ids.length > 0;
  const storedColumns = columnNames(connection, stored.name);
  if (storedColumns.length > 0 && storedColumns.includes("_item_id") !== hasIds) {
    throw otherIdsError(stored.name);
  }
  const commits = connection.all<{ id: number; hash: string; at: string }>(
    "select id, hash, commit_at as at from commits where namespace = ? order by id",
    [stored.id],
  );
  const found = await stepsAt(repository, settings.file!, commits.map(({ hash }) => hash));
  const missing = commits.find((_, i) => !found[i]);
  if (missing) throw rewrittenError(missing.hash, repository);
  const steps = found.filter((step) => step !== undefined);

  await using replay = new Replay(repository, steps);
  const columns = upgradeTables(job.lock.writes, stored, hasIds);
  const files = new FileSet(hasIds, true);
  const reader = new VersionReader(decode, settings, new Shapes(settings.identity, true), files);
  const log = new CommitLog(columns, true);
  const items = hasIds ? new LegacyItems(columns) : undefined;
  for (const [i, { id, at }] of commits.entries()) {
    // git-history records a commit before it fails on its file, so an unreadable one is no error.
    const { updates, failures } = await replay.read(steps[i], reader);
    const delta = files.apply(updates);
    const facts = items
      ? items.apply(id, delta)
      : updates.size > 0
      ? recordFacts(id, files.all().length)
      : log.unchanged();
    if (!facts) throw otherIdsError(stored.name, failures[0]);
    log.write(id, at, facts, updates);
    settings.bookmark.blob = steps[i].reads[0]?.blob ?? undefined;
    options.onProgress?.(i + 1, commits.length);
  }
  items?.finish();
  log.flush();
  options.note?.(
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
