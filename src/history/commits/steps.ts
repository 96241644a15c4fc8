// The commits of a file, a folder or a glob, each with the blobs that must be read for it.
import { UsageError } from "../../base/errors.ts";
import { CommitGraph } from "../../git/graph.ts";
import type { Rename } from "../../git/renames.ts";
import type { Repository } from "../../git/repository.ts";
import type { SourceKind } from "../namespace.ts";
import { chooseLine } from "./line/line.ts";
import { type FileRead, pathspecOf, type Step, Walk } from "./line/walk.ts";

export type { FileRead, Step };

export interface Listing {
  kind: SourceKind;
  steps: Step[];
  /** Every path that the file has had in these commits, the newest first. */
  paths: string[];
  /** How many commits of merged branches show only in their merges. */
  folded: number;
  /** The renames among them for which only the names speak. */
  guesses: (Rename & { hash: string })[];
  /** Where the file went, if it is gone because it was renamed. */
  movedTo?: string;
}

export interface ListOptions {
  /** Found out from the history if it is not given. */
  kind?: SourceKind;
  /** List only what follows this commit. */
  after?: string;
  /** A commit that must be listed, even if it is on a merged branch. */
  through?: string;
  /** The tree that the first step of a folder or glob is compared with. Default: none. */
  base?: string;
  firstParent?: boolean;
  follow?: boolean;
}

export async function listSteps(
  repository: Repository,
  path: string,
  options: ListOptions,
): Promise<Listing> {
  const graph = await CommitGraph.read(repository, repository.head, options.after);
  let walk = await walkLine(graph, path, options);
  if (walk.isEmpty && options.kind === undefined && /[*?[]/.test(path)) {
    walk = await walkLine(graph, path, { ...options, kind: "glob" });
  }
  if (walk.kind === "file") return await listFile(walk, options);
  if (options.follow) {
    throw new UsageError("--follow works on a single file, not a folder or a glob.");
  }
  const { kind, folded } = walk;
  return { kind, steps: await walk.folderSteps(options.base), paths: [path], folded, guesses: [] };
}

/** A file's step at each of these commits, or undefined for one that is not on the branch. */
export async function stepsAt(
  repository: Repository,
  path: string,
  hashes: string[],
): Promise<(Step | undefined)[]> {
  const graph = await CommitGraph.read(repository, repository.head);
  const numbers = new Map(Array.from({ length: graph.size }, (_, i) => [graph.hashOf(i), i]));
  const line = hashes.flatMap((hash) => numbers.get(hash) ?? []);
  const walk = await new Walk(graph, line, path, "file").compare();
  let [place, version] = [-1, -1];
  return hashes.map((hash) => {
    if (!numbers.has(hash)) return undefined;
    if (walk.places[version + 1] === ++place) version++;
    const reads = version < 0 ? [] : walk.readsOf(version);
    return { commit: graph.commit(line[place]), reads };
  });
}

/** @param names all that the file is known to have had */
async function walkLine(
  graph: CommitGraph,
  path: string,
  options: ListOptions,
  names: string[] = [path],
): Promise<Walk> {
  const { kind, after, firstParent } = options;
  const through = [after, options.through].filter((hash) => hash !== undefined);
  const pathspecs = names.map((name) => pathspecOf(name, kind));
  const line = await chooseLine(graph, pathspecs, { through, firstParent });
  return await new Walk(graph, line.commits, path, kind, line.folded).compare();
}

/** With `follow`, a file's versions under its later and earlier names too. */
async function listFile(given: Walk, options: ListOptions): Promise<Listing> {
  const { graph, path, folded } = given;
  const movedTo = await given.movedTo();
  if (!options.follow) {
    return { kind: "file", steps: given.fileSteps(0), paths: [path], folded, guesses: [], movedTo };
  }
  if (movedTo !== undefined) {
    const later = await listFile(await given.ofFile(movedTo).compare(), options);
    // Going back from the new name must lead here, or it is another file by now.
    if (later.paths.includes(path)) return later;
  }
  const listing = await withEarlierNames(given);
  if (listing.paths.length === 1 || graph.merges.size === 0) return listing;
  // A side that only renamed the file must not pass for the only one that changed it.
  const asFile = { ...options, kind: "file" } as const;
  return await withEarlierNames(await walkLine(graph, path, asFile, listing.paths));
}

/** Go back to where the file last got its name, and on from there under the name before. */
async function withEarlierNames(walk: Walk): Promise<Listing> {
  const { path, places, folded } = walk;
  for (let version = places.length - 1; version >= 0; version--) {
    if (!walk.holds(version) || walk.holds(version - 1)) continue;
    const rename = await walk.renameAt(version);
    if (rename?.to !== path) continue;
    const earlier = await withEarlierNames(
      await walk.ofFile(rename.from, places[version]).compare(),
    );
    const steps = walk.fileSteps(version);
    const guesses = rename.isGuess ? [{ ...rename, hash: steps[0].commit.hash }] : [];
    return {
      ...earlier,
      steps: earlier.steps.concat(steps),
      paths: [path, ...earlier.paths],
      guesses: earlier.guesses.concat(guesses),
    };
  }
  return { kind: "file", steps: walk.fileSteps(0), paths: [path], folded, guesses: [] };
}
