// A history is one line of commits. Listing both sides of a merge by turns would make each undo the
// other, so the line follows the side that the branch was on, and takes the other only where no
// change comes of it that nobody made.
import type { CommitGraph } from "../../../git/graph.ts";
import { Contents, type Place } from "./contents.ts";
import { type MergeKind, mergeKind } from "./merge-kind.ts";

export interface LineOptions {
  /** Commits that the line must pass through where it can, the most pressing first. */
  through: string[];
  firstParent?: boolean;
}

export interface Line {
  /** Oldest first. The first may be one of the graph's boundary. */
  commits: number[];
  /** How many commits changed the files on other lines, and so show only in their merges. */
  folded: number;
}

export async function chooseLine(
  graph: CommitGraph,
  pathspecs: readonly string[],
  { through, firstParent }: LineOptions,
): Promise<Line> {
  if (graph.merges.size === 0) {
    return { commits: Array.from({ length: graph.size }, (_, i) => graph.size - 1 - i), folded: 0 };
  }
  const required = through.map((hash) => graph.descendantsOf(hash)).filter(([tip]) => tip);
  if (firstParent) return { commits: new Walker(graph, new Map(), required).back(0), folded: 0 };
  const [subjects, branch, contents] = await Promise.all([
    graph.mergeSubjects(),
    graph.repository.branchName(),
    Contents.read(graph, pathspecs),
  ]);
  const kinds = new Map(
    subjects.entries().map(([merge, text]) => [merge, mergeKind(text, branch)]),
  );
  const commits = await new Weaver(new Walker(graph, kinds, required), contents).weave();
  const unused = new Set(contents.parallel);
  for (const commit of commits) unused.delete(commit);
  return { commits, folded: unused.size };
}

/** Goes back along the commits that a branch was on. */
class Walker {
  constructor(
    readonly graph: CommitGraph,
    readonly kinds: Map<number, MergeKind>,
    /** For each commit that the line must pass through, its descendants. */
    readonly required: Uint8Array[],
  ) {}

  /** From a root, or from just after a commit that `isEnd` accepts, to `tip`. */
  back(tip: number, isEnd?: (commit: number) => boolean): number[] {
    const commits: number[] = [];
    for (let at: Place = tip; at !== undefined && !isEnd?.(at); at = this.before(at)) {
      commits.push(at);
    }
    return commits.reverse();
  }

  before(commit: number): Place {
    let parents = this.graph.parentsOf(commit);
    if (parents.length < 2) return parents[0];
    if (this.kinds.get(commit) === "pull") parents = parents.toReversed();
    for (const descends of this.required) {
      const leading = parents.filter((parent) => descends[parent]);
      if (leading.length > 0) parents = leading;
    }
    return parents[0];
  }
}

/** What a merge brought in through one parent. */
interface Side {
  /** Where it left the commits that were known before. */
  base: Place;
  commits: number[];
  /** It never merged any other of those. */
  hasOneBase: boolean;
}

/** Adds the sides of merges to the branch's own line, where they fit. */
class Weaver {
  readonly #line: number[] = [];
  /** Marks the line so far, and its ancestors. */
  readonly #known: Uint8Array;

  constructor(readonly walker: Walker, readonly contents: Contents) {
    this.#known = new Uint8Array(walker.graph.size);
    for (const commit of walker.graph.boundary) this.#known[commit] = 1;
  }

  async weave(): Promise<number[]> {
    for (const commit of this.walker.back(0)) {
      for (const parent of this.walker.graph.merges.get(commit) ?? []) {
        if (!this.#known[parent]) await this.#place(this.#sideOf(parent), commit);
      }
      this.#known[commit] = 1;
      this.#line.push(commit);
    }
    return this.#line;
  }

  #sideOf(tip: number): Side {
    const known = this.#known;
    const commits = this.walker.back(tip, (commit) => known[commit] === 1);
    const reached = new Set([tip]);
    for (const commit of reached) {
      if (!known[commit]) this.walker.graph.parentsOf(commit).forEach((each) => reached.add(each));
    }
    const bases = [...reached].filter((commit) => known[commit]);
    for (const commit of reached) known[commit] = 1;
    return { base: this.walker.before(commits[0]), commits, hasOneBase: bases.length === 1 };
  }

  async #place(side: Side, merge: number): Promise<void> {
    const { contents } = this;
    const { base, commits } = side;
    const [own, end] = [this.#line.at(-1)!, commits.at(-1)!];
    const kind = this.walker.kinds.get(merge);
    if (contents.versions(base, commits).length === 0) return;
    const isDropped = contents.same(merge, own) && !contents.same(merge, end);
    if (contents.same(own, base)) {
      // Only the side changed the files.
      if (!isDropped || kind === "unknown") this.#append(commits);
    } else if (isDropped) {
      if (kind === "unknown") await this.#placeBeforeOwn(side);
    } else if (kind !== "topic" && contents.same(merge, end) && !contents.same(merge, own)) {
      if (await contents.canFollow(base, own, commits)) this.#append(this.#changing(base, commits));
    }
  }

  /** The merge dropped a side that may have been the branch itself, as `git pull -X ours` does. */
  async #placeBeforeOwn({ base, commits, hasOneBase }: Side): Promise<void> {
    const start = hasOneBase && base !== undefined ? this.#line.lastIndexOf(base) + 1 : 0;
    if (start === 0) return;
    const own = this.#line.splice(start);
    const count = (line: number[]): number => this.contents.versions(base, line).length;
    const isRequired = this.walker.required.some((descends) =>
      !descends[base!] && own.some((commit) => descends[commit])
    );
    if (await this.contents.canFollow(base, commits.at(-1)!, own)) {
      this.#append([...commits, ...this.#changing(base, own)]);
    } else this.#append(count(commits) > count(own) && !isRequired ? commits : own);
  }

  /** After another line, a commit that still holds the base's files would bring those back. */
  #changing(base: Place, commits: number[]): number[] {
    return commits.slice(commits.findIndex((commit) => !this.contents.same(commit, base)));
  }

  #append(commits: number[]): void {
    for (const commit of commits) this.#line.push(commit);
  }
}
