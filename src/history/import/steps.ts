// The commits of a file, a folder or a glob, each with the blobs that must be read for it.
import { UsageError } from "../../base/errors.ts";
import { type FileChange, fileChanges, renamedFrom } from "../../git/changes.ts";
import { type Commit, globPath, literalPath, type Repository } from "../../git/repository.ts";
import type { SourceKind } from "../namespace.ts";

export interface FileRead {
  path: string;
  /** Null if the file is gone. */
  blob: string | null;
  /** The blob of the .metadata.json beside a table that `diffable dump` wrote. */
  metadata?: string;
}

export interface Step {
  commit: Commit;
  /** A single file's version, or else the files that differ from the step before. */
  reads: FileRead[];
}

export interface Listing {
  kind: SourceKind;
  steps: Step[];
  /** Every path that the file has had in these commits. */
  paths: string[];
}

export interface ListOptions {
  /** Found out from the history if it is not given. */
  kind?: SourceKind;
  exclude?: string[];
  /** The tree that the first step of a folder or glob is compared with. */
  base?: string;
  firstParent?: boolean;
  follow?: boolean;
}

export async function listSteps(
  repository: Repository,
  path: string,
  options: ListOptions,
  tip = repository.head,
): Promise<Listing> {
  const { kind, exclude, firstParent, follow } = options;
  const pathspec = pathspecOf(path, kind);
  const commits = await repository.commits({ tip, pathspec, exclude, firstParent });
  if (commits.length === 0 && kind === undefined && /[*?[]/.test(path)) {
    return listSteps(repository, path, { ...options, kind: "glob" });
  }
  const listing = await stepsOf(repository, path, commits, options);
  if (!follow) return listing;
  if (listing.kind === "file") return await withEarlierNames(repository, listing, options);
  throw new UsageError("--follow works on a single file, not a folder or a glob.");
}

export function pathspecOf(path: string, kind: SourceKind | undefined): string {
  return kind === "glob" ? globPath(path) : literalPath(path);
}

export async function stepsOf(
  repository: Repository,
  path: string,
  commits: Commit[],
  { kind, base }: ListOptions,
): Promise<Listing> {
  const metadataPath = kind === "glob" ? path : path.replace(/\.ndjson$/, ".metadata.json");
  const pathspecs = [...new Set([path, metadataPath])].map((each) => pathspecOf(each, kind));
  const trees = commits.map(({ tree }) => tree);
  const changes = await fileChanges(repository, base, trees, pathspecs);
  const isFile = kind === undefined
    ? commits.length === 0 || changes.some((list) => list.some((change) => change.path === path))
    : kind === "file";
  const steps = isFile
    ? fileSteps(commits, changes, path, metadataPath)
    : commits.map((commit, i) => ({ commit, reads: changes[i] }));
  return { kind: isFile ? "file" : kind ?? "folder", steps, paths: [path] };
}

/** A commit that does not hold the file has nothing to read. */
function fileSteps(
  commits: Commit[],
  changes: FileChange[][],
  path: string,
  metadataPath: string,
): Step[] {
  let blob: string | null = null;
  let metadata: string | undefined;
  return commits.map((commit, i) => {
    for (const change of changes[i]) {
      if (change.path === path) blob = change.blob;
      else if (change.path === metadataPath) metadata = change.blob ?? undefined;
    }
    return { commit, reads: blob === null ? [] : [{ path, blob, metadata }] };
  });
}

/** Go back to where the file last got its name, and on from there under the name before. */
async function withEarlierNames(
  repository: Repository,
  listing: Listing,
  options: ListOptions,
): Promise<Listing> {
  const { steps, paths: [path] } = listing;
  for (let i = steps.length - 1; i >= 0; i--) {
    if (steps[i].reads.length === 0 || i > 0 && steps[i - 1].reads.length > 0) continue;
    const { hash } = steps[i].commit;
    const oldPath = await renamedFrom(repository, hash, path);
    if (oldPath === undefined) continue;
    const earlier = await listSteps(repository, oldPath, { ...options, kind: "file" }, `${hash}^`);
    return {
      kind: "file",
      steps: earlier.steps.concat(steps.slice(i)),
      paths: [path, ...earlier.paths],
    };
  }
  return listing;
}
