import { IdList } from "./id-list.ts";
import { git, lines, scanGit } from "./process.ts";
import type { Commit, Repository } from "./repository.ts";

const ENTRY = /commit \S+\n(.) (\w+) (\w+) (?:(\d+) ([+-]\d+))? (.*)\n/y;
const NONE = -1;

/** Commits with their parents. Each is a number: the tip is 0, and parents follow their children. */
export class CommitGraph {
  /** Commits that were left out, but are parents of listed ones. They have no parents here. */
  readonly boundary: Set<number> = new Set();
  /** The parents of each merge, in order. */
  readonly merges: Map<number, number[]> = new Map();
  readonly #hashes = new IdList();
  readonly #trees = new IdList();
  readonly #seconds: number[] = [];
  /** As git writes them: -530 is five and a half hours west. */
  readonly #zones: number[] = [];
  readonly #parents: number[] = [];

  private constructor(readonly repository: Repository) {}

  /** @param after is left out with its ancestors, if the repository has it */
  static async read(repository: Repository, tip: string, after?: string): Promise<CommitGraph> {
    if (after === undefined) return await CommitGraph.#list(repository, [tip]);
    const range = [tip, `^${after}`];
    const graph = await CommitGraph.#list(repository, range);
    const strays = await graph.#ancestorsOf(after);
    if (strays.length === 0) return graph;
    return await CommitGraph.#list(repository, [...range, ...strays.map((hash) => `^${hash}`)]);
  }

  static async #list(repository: Repository, range: string[]): Promise<CommitGraph> {
    const graph = new CommitGraph(repository);
    const awaited = new Map<string, ((parent: number) => void)[]>();
    const format = ["--format=%m %H %T %cd %P", "--date=raw", "--encoding=UTF-8"];
    const args = [
      "rev-list",
      "--topo-order",
      "--boundary",
      "--ignore-missing",
      ...format,
      "--stdin",
    ];
    const input = range.join("\n") + "\n";
    const listing = scanGit(repository.folder, args, input, ENTRY, (entry) => {
      const [, mark, hash, tree, seconds = 0, zone = 0, parentList] = entry;
      const commit = graph.size;
      graph.#hashes.push(hash);
      graph.#trees.push(tree);
      graph.#seconds.push(Number(seconds));
      graph.#zones.push(Number(zone));
      graph.#parents.push(NONE);
      awaited.get(hash)?.forEach((link) => link(commit));
      awaited.delete(hash);
      if (mark === "-") graph.boundary.add(commit);
      else if (parentList !== "") {
        const parents = parentList.split(" ");
        if (parents.length > 1) graph.merges.set(commit, []);
        parents.forEach((parent, place) => {
          const link = (index: number): void => graph.#link(commit, place, index);
          awaited.set(parent, [...awaited.get(parent) ?? [], link]);
        });
      }
    });
    await Promise.all([listing, repository.fetchTrees(range)]);
    return graph;
  }

  get size(): number {
    return this.#parents.length;
  }

  parentsOf(commit: number): number[] {
    return this.merges.get(commit) ??
      (this.#parents[commit] === NONE ? [] : [this.#parents[commit]]);
  }

  hashOf(commit: number): string {
    return this.#hashes.at(commit);
  }

  /** No commit has no tree. */
  treeOf(commit: number | undefined): string | undefined {
    return commit === undefined ? undefined : this.#trees.at(commit);
  }

  commit(commit: number): Commit {
    const zone = this.#zones[commit];
    const ahead = Math.trunc(zone / 100) * 3600 + zone % 100 * 60;
    const clock = new Date((this.#seconds[commit] + ahead) * 1000).toJSON()?.slice(0, -5);
    const digits = `${Math.abs(zone)}`.padStart(4, "0");
    const at = `${clock}${zone < 0 ? "-" : "+"}${digits.slice(0, -2)}:${digits.slice(-2)}`;
    return { hash: this.hashOf(commit), at };
  }

  /** For each commit, whether it is `hash` or one of its descendants. */
  descendantsOf(hash: string): Uint8Array {
    const descends = new Uint8Array(this.size);
    for (let commit = this.size - 1; commit >= 0; commit--) {
      const inherits = this.parentsOf(commit).some((parent) => descends[parent]);
      descends[commit] = Number(inherits || this.hashOf(commit) === hash);
    }
    return descends;
  }

  /** The first line of each merge's message. */
  async mergeSubjects(): Promise<Map<number, string>> {
    const merges = [...this.merges.keys()];
    const args = ["rev-list", "--no-walk=unsorted", "--encoding=UTF-8", "--format=>%s", "--stdin"];
    const hashes = merges.map((merge) => this.hashOf(merge));
    const output = (await git(this.repository.folder, args, lines(hashes))).split("\n");
    return new Map(merges.map((merge, i) => [merge, output[2 * i + 1].slice(1)]));
  }

  /** Git trusts the dates to tell when it has left out enough, so wrong clocks let some through. */
  async #ancestorsOf(after: string): Promise<string[]> {
    if (this.merges.size === 0) return [];
    const descends = this.descendantsOf(after);
    const others = descends.keys().filter((commit) =>
      !descends[commit] && !this.boundary.has(commit)
    );
    const suspects = new Set(others.map((commit) => this.hashOf(commit)));
    const found: string[] = [];
    if (suspects.size === 0) return found;
    const args = ["rev-list", "--ignore-missing", after, "--"];
    await scanGit(this.repository.folder, args, undefined, /(\w+)\n/y, ([, hash]) => {
      if (suspects.has(hash)) found.push(hash);
    });
    return found;
  }

  #link(commit: number, place: number, parent: number): void {
    const parents = this.merges.get(commit);
    if (parents) parents[place] = parent;
    else this.#parents[commit] = parent;
  }
}
