// Compares what the commits around merges hold.
import { InputError } from "../../../base/errors.ts";
import { sha1 } from "../../../base/sha1.ts";
import { BlobStream } from "../../../git/blobs.ts";
import { eachChange, fileChanges, type TreePair } from "../../../git/changes.ts";
import type { CommitGraph } from "../../../git/graph.ts";

/** Sums of fingerprints stay exact below this. */
const MODULUS = 2 ** 52;

/** A commit, or the nothing before a root. */
export type Place = number | undefined;

export class Contents {
  /** A fingerprint of each commit's files. It holds only among the commits around one merge. */
  readonly #prints: Float64Array;
  /** The commits, merges aside, that changed the files while another line was open. */
  readonly parallel: number[] = [];

  private constructor(readonly graph: CommitGraph, readonly pathspecs: readonly string[]) {
    this.#prints = new Float64Array(graph.size);
  }

  static async read(graph: CommitGraph, pathspecs: readonly string[]): Promise<Contents> {
    const contents = new Contents(graph, pathspecs);
    const prints = contents.#prints;
    const commits = aroundMerges(graph);
    const pairs = commits.values().map((commit): TreePair => [
      graph.treeOf(graph.parentsOf(commit)[0]),
      graph.treeOf(commit),
    ]);
    await eachChange(graph.repository, pairs, pathspecs, ({ path, blob, oldBlob }, pair) => {
      const commit = commits[pair];
      prints[commit] = add(add(prints[commit], printOf(path, blob)), -printOf(path, oldBlob));
    });
    for (let commit = graph.size - 1; commit >= 0; commit--) {
      const parents = graph.parentsOf(commit);
      if (prints[commit] !== 0 && parents.length === 1) contents.parallel.push(commit);
      if (parents.length > 0) prints[commit] = add(prints[commit], prints[parents[0]]);
    }
    return contents;
  }

  same(a: Place, b: Place): boolean {
    return (a === undefined ? 0 : this.#prints[a]) === (b === undefined ? 0 : this.#prints[b]);
  }

  /** Those of `commits`, oldest first from `base`, that changed the files. */
  versions(base: Place, commits: number[]): number[] {
    return commits.filter((commit, i) => !this.same(commit, i === 0 ? base : commits[i - 1]));
  }

  /**
   * Two lines left `base`, and a merge took the end of `kept` whole. If `kept` is stored after the
   * other line, its first version undoes that line's changes. That is the merge's own doing, unless
   * a later version of `kept` makes them again.
   */
  async canFollow(base: Place, dropped: number, kept: number[]): Promise<boolean> {
    const { graph, graph: { repository } } = this;
    const versions = this.versions(base, kept);
    if (versions.length < 2) return true;
    const pairs = [dropped, versions[0], versions.at(-1)]
      .map((commit): TreePair => [graph.treeOf(base), graph.treeOf(commit)]);
    const [undone, ...later] = await fileChanges(repository, pairs, this.pathspecs);
    const blobsOf = later.map((changes) => new Map(changes.map(({ path, blob }) => [path, blob])));
    for (const { path, blob, oldBlob } of undone) {
      const [first, last] = blobsOf.map((blobs) => blobs.has(path) ? blobs.get(path)! : oldBlob);
      if (first === last) continue;
      const texts = await this.#partsOf([oldBlob, blob, first, last]);
      if (!texts || makesAgain(texts)) return false;
    }
    return true;
  }

  async #partsOf(blobs: (string | null)[]): Promise<Parts[] | undefined> {
    await using stream = new BlobStream(this.graph.repository, blobs.filter((id) => id !== null));
    const counts: Parts[] = [];
    try {
      for (const blob of blobs) {
        counts.push(countParts(blob === null ? "" : new TextDecoder().decode(await stream.next())));
      }
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return counts;
  }
}

/** The merges, and the commits that some other line passes by. A long straight stretch has none. */
function aroundMerges(graph: CommitGraph): number[] {
  const commits: number[] = [];
  for (let commit = 0, reach = 0; commit < graph.size; commit++) {
    const parents = graph.parentsOf(commit);
    if (reach > commit || parents.length > 1) commits.push(commit);
    else if (parents.length === 0 && commit < graph.size - 1) commits.push(commit);
    reach = Math.max(reach, ...parents.length === 0 ? [graph.size] : parents);
  }
  return commits;
}

function printOf(path: string, blob: string | null): number {
  return blob === null ? 0 : parseInt(sha1(blob + path).slice(0, 13), 16);
}

function add(a: number, b: number): number {
  return (a + (b < 0 ? b + MODULUS : b)) % MODULUS;
}

type Parts = Map<string, number>;

/**
 * Records and their ids are unknown here, so lines and their cells stand in for them. In compact
 * JSON, a brace ends a line.
 */
function countParts(text: string): Parts {
  const parts: Parts = new Map();
  for (const [line] of text.matchAll(/[^\n{}]+/g)) {
    parts.set(line, (parts.get(line) ?? 0) + 1);
    line.split(/[,;\t]/).forEach((cell, column) => parts.set(`${column}\n${cell}`, 1));
  }
  return parts;
}

/** Whether `first` undoes something that `dropped` did to `base`, and `last` goes back on that. */
function makesAgain([base, dropped, first, last]: Parts[]): boolean {
  return [...base.keys(), ...dropped.keys()].some((part) => {
    const count = first.get(part);
    return count === base.get(part) && count !== dropped.get(part) && count !== last.get(part);
  });
}
