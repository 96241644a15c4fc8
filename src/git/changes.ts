import { scanGit } from "./process.ts";
import type { Repository } from "./repository.ts";

export interface FileChange {
  path: string;
  /** The new content, or null if the file is gone. */
  blob: string | null;
  /** The same before the change. It equals `blob` if only the mode changed, or for a link. */
  oldBlob: string | null;
}

/** Before and after. A missing tree is an empty one. */
export type TreePair = readonly [string | undefined, string | undefined];

/** Git knows the empty tree without storing it. Its id depends on the hash function. */
const EMPTY_TREES: Record<number, string> = {
  40: "4b825dc642cb6eb9a060e54bf8d69288fbee4904",
  64: "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321",
};

/** A pair of trees, or one changed file. */
const ENTRY = /\w+ \w+\n|:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]*)\0/y;

/** Git keeps every tree that it is given in memory. */
const PAIRS_PER_PROCESS = 4096;

/** Call `take` for each file that differs within a pair of trees, with the place of that pair. */
export async function eachChange(
  repository: Repository,
  pairs: Iterable<TreePair>,
  pathspecs: readonly string[],
  take: (change: FileChange, pair: number) => void,
): Promise<void> {
  const empty = EMPTY_TREES[repository.head.length];
  const input = Iterator.from(pairs).map(([old = empty, now = empty]) => `${old} ${now}\n`);
  const args = ["diff-tree", "--stdin", "-r", "-z", "--raw", "--no-renames", "--", ...pathspecs];
  let pair = -1;
  for (let batch = nextBatch(input); batch !== ""; batch = nextBatch(input)) {
    await scanGit(repository.folder, args, batch, ENTRY, ([, oldMode, mode, oldId, id, path]) => {
      if (path === undefined) pair++;
      else take({ path, blob: blobOf(mode, id), oldBlob: blobOf(oldMode, oldId) }, pair);
    });
  }
}

/** For each pair of trees, the files whose content differs. */
export async function fileChanges(
  repository: Repository,
  pairs: readonly TreePair[],
  pathspecs: readonly string[],
): Promise<FileChange[][]> {
  const changes = pairs.map((): FileChange[] => []);
  await eachChange(repository, pairs, pathspecs, (change, pair) => {
    if (change.blob !== change.oldBlob) changes[pair].push(change);
  });
  return changes;
}

function nextBatch(input: Iterator<string>): string {
  let batch = "";
  for (let i = 0; i < PAIRS_PER_PROCESS; i++) {
    const { value, done } = input.next();
    if (done) break;
    batch += value;
  }
  return batch;
}

/** Links and submodules hold no data. */
function blobOf(mode: string, id: string): string | null {
  return mode.startsWith("100") ? id : null;
}
