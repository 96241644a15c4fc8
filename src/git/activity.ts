// What a repository holds, and what its newest commits have changed. No blob is read.
import { git } from "./process.ts";
import type { Repository } from "./repository.ts";

export interface Activity {
  /** Of each ordinary file at the head, in bytes. */
  sizes: Map<string, number>;
  /** The paths that each commit changed, newest first. */
  commits: string[][];
}

/** For a file whose size could only be learned by fetching it. */
const UNKNOWN_SIZE = 100_000;

export async function recentChanges(repository: Repository, most: number): Promise<Activity> {
  const [sizes, commits] = await Promise.all([sizesOf(repository), changesOf(repository, most)]);
  return { sizes, commits };
}

async function sizesOf(repository: Repository): Promise<Map<string, number>> {
  const { folder, head } = repository;
  const tree = await git(folder, ["ls-tree", "-r", "-z", "--full-tree", head]);
  const files = [...tree.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g)]
    .filter(([, mode]) => mode.startsWith("100"));
  const sizes = await blobSizes(repository, files.map(([, , blob]) => blob), UNKNOWN_SIZE);
  return new Map(files.map(([, , , path], i) => [path, sizes[i]]));
}

/** In bytes. A partial clone is not asked, since it would fetch each blob. */
export async function blobSizes(
  repository: Repository,
  blobs: readonly string[],
  unknown = 0,
): Promise<number[]> {
  if (await repository.promisor()) return blobs.map(() => unknown);
  const args = ["cat-file", "--buffer", "--batch-check=%(objectsize)"];
  const lines = (await git(repository.folder, args, blobs.map((blob) => `${blob}\n`).join("")))
    .split("\n");
  return blobs.map((_, i) => /^\d+$/.test(lines[i]) ? Number(lines[i]) : unknown);
}

async function changesOf(repository: Repository, most: number): Promise<string[][]> {
  const { folder, head } = repository;
  await repository.fetchTrees([head]);
  const hashes = await git(folder, ["rev-list", "--no-merges", `--max-count=${most}`, head, "--"]);
  const args = ["diff-tree", "--stdin", "--root", "--always", "-r", "-z", "--raw", "--no-renames"];
  const commits: string[][] = [];
  const output = await git(folder, args, hashes);
  for (const [, path] of output.matchAll(/:[^\0]*\0([^\0]*)\0|\w+\0/g)) {
    if (path === undefined) commits.push([]);
    else commits.at(-1)!.push(path);
  }
  return commits;
}
