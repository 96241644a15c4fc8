// From sources to commits, and from those to the database.
import { Buffer } from "node:buffer";
import { dirname, join } from "node:path";
import { type Note, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { shellWord } from "../base/wording.ts";
import { PendingFile } from "../formats/write/file.ts";
import type { WorkTree } from "../git/work-tree.ts";
import { importHistory } from "../history/import/import-history.ts";
import { type ImportOptions, type ImportSummary, OutdatedError } from "../history/options.ts";
import type { Connection } from "../sqlite/connection.ts";
import { download, type DownloadOptions } from "./download.ts";
import { judge, type JudgeOptions } from "./judge.ts";
import { type RequestTemplate, SourceRequest } from "./request.ts";

/** A file that is kept equal to a URL. */
export interface Source extends RequestTemplate, DownloadOptions {
  /** From the top of the repository. */
  path: string;
  reading: Omit<JudgeOptions, "name">;
}

export interface Outcome {
  source: Source;
  /** The first line of the commit's message, if there was a change. */
  subject?: string;
  /** Why nothing was fetched. */
  error?: StrataError;
}

const MOST_PUSHES = 5;

/** Fetch each source and commit what changed. One that fails does not stop the others. */
export async function scrapeSources(
  tree: WorkTree,
  sources: readonly Source[],
  push: boolean,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = sources.map((source) => ({ source }));
  const fetched = new Map<Outcome, Fetched>();
  for (const outcome of outcomes) {
    try {
      fetched.set(outcome, await fetchSource(tree, outcome.source));
    } catch (error) {
      if (!(error instanceof StrataError)) throw error;
      outcome.error = error;
    }
  }
  for (let tries = 1;; tries++) {
    const start = await tree.head();
    for (const [outcome, version] of fetched) {
      outcome.subject = await commitVersion(tree, outcome.source, version);
    }
    if (!push || await tree.push()) return outcomes;
    if (tries === MOST_PUSHES) {
      throw new StrataError(`Others pushed first ${tries} times. The commits are kept here.`);
    }
    // The commits are made again, so that each says what changed since the others' version.
    await tree.moveTo(start!);
    await tree.pull();
  }
}

interface Fetched {
  bytes: Uint8Array;
  /** The version that the message compares it with. */
  before?: Uint8Array;
  message: string;
}

async function fetchSource(tree: WorkTree, source: Source): Promise<Fetched> {
  const request = new SourceRequest(source);
  await commitLeftover(tree, source);
  const before = contentOf(tree, source);
  return await download(request, source, async (bytes) => ({
    bytes,
    before,
    message: isSame(before, bytes) ? "" : await messageFor(source, before, bytes),
  }));
}

/** The version that `init` saved is committed first. An edit is not ours to commit or to lose. */
async function commitLeftover(tree: WorkTree, source: Source): Promise<void> {
  const [state, name] = [await tree.stateOf(source.path), shellWord(source.path)];
  if (state === "edited") {
    throw new StrataError(
      `${name} has changes that are not committed. Commit them, or run: git restore -SW ${name}`,
    );
  }
  if (state === "ignored" || state === "same" && await tree.ignores(source.path)) {
    throw new StrataError(`Git ignores ${name}. Take it out of .gitignore.`);
  }
  if (state === "same") return;
  await tree.commit(source.path, await messageFor(source, undefined, contentOf(tree, source)!));
}

async function commitVersion(
  tree: WorkTree,
  source: Source,
  { bytes, before, message }: Fetched,
): Promise<string | undefined> {
  const [now, target] = [contentOf(tree, source), join(tree.top, source.path)];
  if (isSame(now, bytes)) return undefined;
  if (!isSame(now, before)) message = await messageFor(source, now, bytes);
  replace(target, bytes);
  try {
    // Git may convert line ends, and so find nothing new.
    if (await tree.stateOf(source.path) === "same") return undefined;
    await tree.commit(source.path, message);
  } catch (error) {
    if (now) replace(target, now);
    else Deno.removeSync(target);
    throw error;
  }
  return message.split("\n")[0];
}

function messageFor(
  { path, reading }: Source,
  before: Uint8Array | undefined,
  after: Uint8Array,
): Promise<string> {
  return judge(before, after, { ...reading, name: path });
}

function contentOf(tree: WorkTree, { path }: Source): Uint8Array | undefined {
  const file = join(tree.top, path);
  return statOrNull(file) ? Deno.readFileSync(file) : undefined;
}

function isSame(one: Uint8Array | undefined, other: Uint8Array | undefined): boolean {
  return one && other ? Buffer.compare(one, other) === 0 : one === other;
}

function replace(path: string, bytes: Uint8Array): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  using file = new PendingFile(path);
  file.write(bytes);
  file.commit();
}

/**
 * Import the new commits. The database is only a copy of what git holds, so it starts again if the
 * branch was rewritten or the options have changed.
 * @param isConfirmed the source has given its newest version again, so a loss in that is real
 */
export async function updateHistory(
  connection: Connection,
  file: string | undefined,
  options: ImportOptions & { note: Note },
  { isConfirmed, mayRebuild }: { isConfirmed: boolean; mayRebuild: boolean },
): Promise<ImportSummary[]> {
  const summary = await importHistory(connection, file, options).catch((error) => {
    if (!(error instanceof OutdatedError && mayRebuild)) throw error;
    options.note(`building the history again, because ${error.reason}`);
    return importHistory(connection, file, { ...options, rebuild: true });
  });
  if (!summary.waiting || !isConfirmed) return [summary];
  const accept = [...options.accept ?? [], summary.waiting.hash];
  const rest = await importHistory(connection, file, { ...options, accept });
  return summary.commits > 0 ? [{ ...summary, waiting: undefined }, rest] : [rest];
}
