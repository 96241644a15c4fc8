import { UsageError } from "../../base/errors.ts";
import { Repository } from "../../git/repository.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { setJournalMode } from "../../tables/upkeep/journal-mode.ts";
import { DEFAULT_NAMESPACE } from "../names.ts";
import {
  connectionOf,
  findNamespace,
  type HistoryDatabase,
  type StoredNamespace,
} from "../namespace.ts";
import { emptySummary, type ImportOptions, type ImportSummary } from "../options.ts";
import { remembers, settle, type Settled, type Sources } from "../settings/settle.ts";
import { repoFrom, repoToStore } from "../settings/stored-repo.ts";
import type { Source } from "../commits/plan.ts";
import { abbreviated, namedCommits } from "../commits/select.ts";

/**
 * Import the git history of a file, a folder or a glob, or the commits that are new since the last
 * run. A commit is stored whole or not at all.
 * @param file may be left out to go on with the stored one, or with `auto` to take the one that leads
 */
export async function importHistory(
  database: HistoryDatabase,
  file?: string,
  options: ImportOptions = {},
): Promise<ImportSummary> {
  const connection = connectionOf(database);
  const stored = findNamespace(connection, options.namespace ?? DEFAULT_NAMESPACE);
  const surveys = options.auto && (options.rebuild || !stored?.settings);
  const isRemembered = !surveys && (file === undefined || remembers(options, stored));
  let source = await openSource(connection, file, options, stored, isRemembered);
  const given = { ...options, repo: repoToStore(connection.path, source.repository.origin) };
  const sources: Sources = { given, remembers: isRemembered };
  if (surveys) {
    const isChosen = file !== undefined || stored?.settings !== undefined;
    const { surveyFor } = await import("../survey/auto.ts");
    ({ source, decisions: sources.surveyed } = await surveyFor(source, isChosen, options));
  }
  const settings = settle(connection, stored, sources);
  if (!isUpToDate(stored, source, settings)) {
    // A run with nothing new never loads the rest.
    return (await import("./start.ts")).startImport(connection, source, sources, options);
  }
  if (options.wal) setJournalMode(connection, "wal");
  return emptySummary(settings.items.hasItems);
}

async function openSource(
  connection: Connection,
  file: string | undefined,
  { repo, branch, note, auto }: ImportOptions,
  stored: StoredNamespace | undefined,
  isRemembered: boolean,
): Promise<Source> {
  const known = stored?.settings;
  if (file === undefined && known?.file === null) {
    throw new UsageError(`"${stored!.name}" holds snapshots. Add one with strata snapshot.`);
  }
  if (file === undefined && !known && !auto) {
    throw new UsageError("Missing argument 'FILE'. Name it, or have it found with --auto.");
  }
  if (isRemembered || file === undefined) branch ??= known?.identity.branch;
  if (file !== undefined || !known) {
    return await Repository.open(file ?? ".", { repo, branch, note });
  }
  const remembered = repo === undefined
    ? repoFrom(connection.path, known.identity.repo)
    : undefined;
  if (remembered !== undefined) {
    return await Repository.open(known.file!, {
      repo: remembered,
      repoIsStored: true,
      branch,
      note,
    });
  }
  return { ...await Repository.open(".", { repo, branch, note }), path: known.file! };
}

function isUpToDate(
  stored: StoredNamespace | undefined,
  { repository, path }: Source,
  settings: Settled,
): boolean {
  if (settings.rebuild || stored?.settings?.file !== path) return false;
  const { identity, bookmark: { head, named = [], beginsAtCut, hasNumberTypes } } = stored.settings;
  if (!hasNumberTypes) return false;
  return head === repository.head && (!beginsAtCut || repository.isShallow) &&
    identity.renames?.length === settings.decisions.renames?.length &&
    identity.repo === settings.decisions.repo &&
    namedCommits(settings.commits).every((name) => abbreviated(name, named).length === 1);
}
