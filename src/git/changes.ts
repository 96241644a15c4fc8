import { git } from "./process.ts";
import type { Repository } from "./repository.ts";

export interface FileChange {
  path: string;
  /** The new content, or null if the file is gone. */
  blob: string | null;
}

/** Git knows the empty tree without storing it. Its id depends on the hash function. */
const EMPTY_TREES: Record<number, string> = {
  40: "4b825dc642cb6eb9a060e54bf8d69288fbee4904",
  64: "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321",
};

/** A pair of trees, or one changed file. */
const ENTRY = /\w+ \w+\n|:(\d+) (\d+) (\w+) (\w+) \w+\0([^\0]*)\0/y;

/**
 * For each tree, the files that differ from the tree before it in the list; the first is compared
 * with `base`, or with nothing. Comparing neighbours, not parents, stays right across merges.
 */
export async function fileChanges(
  repository: Repository,
  base: string | undefined,
  trees: readonly string[],
  pathspecs: readonly string[],
): Promise<FileChange[][]> {
  if (trees.length === 0) return [];
  const first = base ?? EMPTY_TREES[repository.head.length];
  const pairs = trees.map((tree, i) => `${i === 0 ? first : trees[i - 1]} ${tree}\n`).join("");
  const args = ["diff-tree", "--stdin", "-r", "-z", "--raw", "--no-renames", "--", ...pathspecs];
  const output = await git(repository.folder, args, pairs);
  const changes: FileChange[][] = [];
  ENTRY.lastIndex = 0;
  for (let entry; (entry = ENTRY.exec(output));) {
    const [, oldMode, newMode, oldBlob, newBlob, path] = entry;
    if (path === undefined) changes.push([]);
    else {
      const blob = blobOf(newMode, newBlob);
      if (blob !== blobOf(oldMode, oldBlob)) changes[changes.length - 1].push({ path, blob });
    }
  }
  return changes;
}

/** Links and submodules hold no data. */
function blobOf(mode: string, id: string): string | null {
  return mode.startsWith("100") ? id : null;
}

/** The name that `path` had before `commit`, if that commit renamed it. */
export async function renamedFrom(
  repository: Repository,
  commit: string,
  path: string,
): Promise<string | undefined> {
  const args = ["diff-tree", "-r", "-z", "-M", "--diff-filter=R", "--name-status", commit, "--"];
  const output = await git(repository.folder, args);
  for (const [, from, to] of output.matchAll(/R\d+\0([^\0]*)\0([^\0]*)\0/g)) {
    if (to === path) return from;
  }
}
