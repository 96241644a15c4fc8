// A partial clone downloads each object that it lacks by a request of its own, unless asked first.
import { askGit, git, lines } from "./process.ts";

/** The remote that supplies a partial clone. */
export interface Promisor {
  remote: string;
  lacksTrees: boolean;
}

export async function findPromisor(folder: string): Promise<Promisor | undefined> {
  const keys = String.raw`^(remote\..*\.(promisor|partialclonefilter)|extensions\.partialclone)$`;
  const found = await askGit(folder, ["config", "--get-regexp", keys]) ?? "";
  const match = /^remote\.(.*)\.promisor(?: true)?$|^extensions\.partialclone (.*)$/m.exec(found);
  if (match) return { remote: match[1] ?? match[2], lacksTrees: /filter .*tree:/.test(found) };
}

/** Download those of `blobs` that are missing. */
export async function fetchBlobs(
  folder: string,
  promisor: Promisor,
  blobs: readonly string[],
): Promise<void> {
  const args = ["rev-list", "--objects", "--ignore-missing", "--missing=allow-any", "--stdin"];
  const missing = new Set(blobs);
  for (const blob of (await git(folder, args, lines(blobs))).split(/\s+/)) missing.delete(blob);
  await fetchObjects(folder, promisor, [...missing]);
}

/** Download the trees that the commits of `range` lack. */
export async function fetchTrees(
  folder: string,
  promisor: Promisor,
  range: string[],
): Promise<void> {
  const args = ["rev-list", "--objects", "--quiet", "--filter=blob:none", "--missing=print"];
  const output = await git(folder, [...args, "--ignore-missing", "--stdin"], lines(range));
  await fetchObjects(folder, promisor, output.match(/(?<=^\?)\w+/gm) ?? []);
}

/** The request that git itself makes for one missing object. */
async function fetchObjects(folder: string, { remote }: Promisor, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  const options = ["--no-tags", "--no-write-fetch-head", "--recurse-submodules=no"];
  await git(
    folder,
    ["fetch", ...options, "--filter=blob:none", "--stdin", "--", remote],
    lines(ids),
    {
      settings: { "fetch.negotiationAlgorithm": "noop" },
      downloads: true,
    },
  );
}
