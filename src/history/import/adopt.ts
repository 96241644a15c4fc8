// Carries on a database that git-history made. Its version rows stay as they are. What it never
// stored, presence above all, comes from reading its commits again.
import { StrataError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { columnNames } from "../../tables/introspect.ts";
import { toCell } from "../cells.ts";
import { quotedTables } from "../names.ts";
import type { StoredNamespace } from "../namespace.ts";
import { type Delta, FileSet } from "../record/file-set.ts";
import type { Sighting } from "../record/file-version.ts";
import { Shapes } from "../record/shape.ts";
import { VersionReader } from "../record/version-reader.ts";
import type { Columns } from "../store/columns.ts";
import { CommitLog } from "../store/commit-log.ts";
import { ItemRows } from "../store/item-rows.ts";
import type { CommitFacts } from "../store/store.ts";
import { upgradeTables } from "../store/upgrade.ts";
import { rewrittenError } from "./continuity.ts";
import { Replay } from "./replay.ts";
import type { Job } from "./run.ts";
import { listSteps } from "./steps.ts";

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
  const listing = await listSteps(repository, settings.file!, {
    kind: "file",
    follow: options.follow,
  });
  const byHash = new Map(listing.steps.map((step) => [step.commit.hash, step]));
  const missing = commits.find(({ hash }) => !byHash.has(hash));
  if (missing) throw rewrittenError(missing.hash, repository);
  const steps = commits.map(({ hash }) => byHash.get(hash)!);

  await using replay = new Replay(repository, steps);
  const columns = upgradeTables(connection, stored, hasIds);
  const files = new FileSet(hasIds, true);
  const reader = new VersionReader(decode, settings, new Shapes(settings.identity, true), files);
  const log = new CommitLog(columns, true);
  const stays = hasIds ? new Stays(columns) : undefined;
  for (const [i, { id, at }] of commits.entries()) {
    // git-history records a commit before it fails on its file, so an unreadable one is no error.
    const { updates } = await replay.read(steps[i], reader);
    let facts = log.unchanged();
    if (updates.size > 0) {
      const delta = files.apply(updates);
      const present = files.all().length;
      facts = stays?.apply(id, delta) ??
        { newest: id, present, added: present, changed: 0, removed: 0 };
    }
    log.write(id, at, facts, updates);
    settings.bookmark.blob = steps[i].reads[0]?.blob ?? undefined;
    options.onProgress?.(i + 1, commits.length);
  }
  stays?.finish();
  options.note?.(
    `carried on git-history's ${count(commits.length, "commit")}. Their version rows are as it ` +
      "wrote them; --rebuild would replace them with exact ones.",
  );
}

function otherIdsError(namespace: string): StrataError {
  return new StrataError(
    `git-history made "${namespace}" from other records or with other --id options. ` +
      "Use the options that it was given, or start again with --rebuild.",
  );
}

/** Writes presence, and puts each item's true last values into its row. */
class Stays {
  readonly #connection: Connection;
  readonly #rows: ItemRows;
  readonly #present = new Map<string, { id: number; since: number }>();
  /** Each commit's version rows, which are read in step with the commits. */
  readonly #versions = new Map<number, { newest: number; items: Set<number> }>();
  #newest = 0;
  #found = 0;

  constructor(readonly columns: Columns) {
    this.#connection = columns.connection;
    this.#rows = new ItemRows(columns);
    const { version } = quotedTables(columns.namespace.name);
    const rows = this.#connection.iterate<{ id: number; newest: number; items: string }>(
      `select _commit as id, max(_id) as newest, json_group_array(_item) as items
       from ${version} group by _commit`,
    );
    for (const { id, newest, items } of rows) {
      this.#versions.set(id, { newest, items: new Set(JSON.parse(items)) });
    }
  }

  apply(commit: number, { seen, left }: Delta): CommitFacts {
    const versions = this.#versions.get(commit);
    this.#newest = versions?.newest ?? this.#newest;
    const facts = { newest: this.#newest, added: 0, changed: 0, removed: 0 };
    for (const sighting of seen) {
      const staying = this.#present.get(sighting.itemId);
      const id = staying?.id ?? this.#rows.find(sighting.itemId);
      if (id === undefined) continue;
      const hasVersion = versions?.items.has(id) ?? false;
      if (hasVersion) this.#correct(id, commit, sighting);
      if (staying) facts.changed += hasVersion ? 1 : 0;
      else {
        this.#present.set(sighting.itemId, { id, since: commit });
        this.#found++;
        facts.added++;
      }
    }
    for (const itemId of left) {
      const stay = this.#present.get(itemId);
      if (!stay) continue;
      this.#rows.writeStay(stay, commit);
      this.#present.delete(itemId);
      facts.removed++;
    }
    return { ...facts, present: this.#present.size };
  }

  finish(): void {
    if (this.#found === 0 && this.#versions.size > 0) {
      throw otherIdsError(this.columns.namespace.name);
    }
    for (const stay of this.#present.values()) this.#rows.writeStay(stay, null);
  }

  /** git-history keeps the values of dropped keys, and lets SQLite convert others. */
  #correct(id: number, commit: number, { record, shape }: Sighting): void {
    const item = this.#rows.load(id);
    if (item.commit !== commit) return;
    const values = this.columns.byIndex(shape!, record!.values);
    for (const column of this.columns.list) {
      const cell = item.cells[column.index] = toCell(values[column.index] ?? null);
      this.columns.admit(column, cell);
    }
    this.#rows.write({ ...item, row: "stale" });
  }
}
