// --version-per-file: a scraper that saves each scrape as a new file.
import type { Note } from "../../base/errors.ts";
import { compareCodePoints } from "../../base/json-text.ts";
import { sha1 } from "../../base/sha1.ts";
import { count } from "../../base/wording.ts";
import type { Step } from "../commits/steps.ts";
import type { Bookmark } from "../namespace.ts";
import { timeInName } from "./file-time.ts";
import { MisplacedError, type Moment, type Version } from "../version.ts";

/** What is stored already of versions that are not git's commits. */
export interface Past {
  last?: Moment;
  has(hash: string): boolean;
}

/**
 * A step for each file that the folder ever held, in the order of their times. Deleting a file
 * removes nothing, since scrapers clear old ones away.
 */
export function fileSteps(
  commits: readonly Step[],
  past: Past,
  bookmark: Bookmark,
  note: Note,
): Step[] {
  const files = commits.flatMap(({ commit, reads }, order) =>
    reads.filter(({ blob }) => blob !== null)
      .map((read) => ({ read, order, named: timeInName(read.path), committed: commit.at }))
  );
  const untimed = files.filter(({ named }) => named === undefined);
  const paths = (some: typeof files): number => new Set(some.map(({ read }) => read.path)).size;
  const isTimed = bookmark.hasTimedNames ??= paths(untimed) * 2 <= paths(files);
  if (isTimed && untimed.length > 0) {
    const [{ read }] = untimed;
    note(`passed over ${count(paths(untimed), "file")} with no time in the name: ${read.path}`);
  }
  const seen = new Set<string>();
  return files
    .flatMap(({ read, order, named, committed }) => {
      const at = isTimed ? named : committed;
      return at === undefined ? [] : { read, order, at, time: isTimed ? Date.parse(at) : order };
    })
    .sort((a, b) =>
      a.time - b.time || a.order - b.order || compareCodePoints(a.read.path, b.read.path)
    )
    // A file that was only moved has the same hash.
    .map(({ read, at }) => ({ commit: { hash: sha1(`${at} ${read.blob}`), at }, reads: [read] }))
    .filter(({ commit: { hash } }) => !seen.has(hash) && seen.add(hash) && !past.has(hash));
}

/** A file that turns up after later ones were stored must not take the items back in time. */
export async function* inTimeOrder(
  versions: AsyncIterable<Version>,
  last: Moment,
): AsyncGenerator<Version> {
  for await (const version of versions) {
    const { commit, files: [{ path }] } = version;
    if (Date.parse(commit.at) >= Date.parse(last.at)) yield version;
    else {
      const content = new MisplacedError(
        "it is older than files that are stored already; --rebuild puts it in its place",
      );
      yield { commit: { hash: commit.hash, at: last.at }, files: [{ path, content }] };
    }
  }
}
