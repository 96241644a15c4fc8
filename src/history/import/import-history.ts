import { UsageError } from "../../base/errors.ts";
import { Repository } from "../../git/repository.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { setJournalMode } from "../../tables/upkeep/journal-mode.ts";
import { continueIdentity } from "../identity.ts";
import { DEFAULT_NAMESPACE } from "../names.ts";
import { connectionOf, findNamespace, type HistoryDatabase } from "../namespace.ts";
import { emptySummary, type ImportOptions, type ImportSummary } from "../options.ts";
import type { Source } from "./plan.ts";
import { abbreviated, namedCommits } from "./select.ts";

/**
 * Import the git history of a file, a folder or a glob, or the commits that are new since the last
 * run. A commit is stored whole or not at all.
 */
export async function importHistory(
  database: HistoryDatabase,
  file: string,
  options: ImportOptions = {},
): Promise<ImportSummary> {
  if (options.startAt !== undefined && options.startAfter !== undefined) {
    throw new UsageError("Use --start-at or --start-after, not both.");
  }
  const connection = connectionOf(database);
  const source = await Repository.open(file, options);
  if (!isUpToDate(connection, source, options)) {
    // A run with nothing new never loads the rest.
    return (await import("./start.ts")).startImport(connection, source, options);
  }
  if (options.wal) setJournalMode(connection, "wal");
  return emptySummary();
}

function isUpToDate(connection: Connection, source: Source, options: ImportOptions): boolean {
  if (options.rebuild) return false;
  const stored = findNamespace(connection, options.namespace ?? DEFAULT_NAMESPACE);
  if (stored?.settings?.file !== source.path) return false;
  continueIdentity(connection, stored, options);
  if (!stored.settings.bookmark.hasNumberTypes) return false;
  const { head, named = [], beginsAtCut } = stored.settings.bookmark;
  return head === source.repository.head && (!beginsAtCut || source.repository.isShallow) &&
    namedCommits(options).every((name) => abbreviated(name, named).length === 1);
}
