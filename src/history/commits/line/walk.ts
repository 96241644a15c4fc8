import { eachChange, fileChanges, type TreePair } from "../../../git/changes.ts";
import type { CommitGraph } from "../../../git/graph.ts";
import { IdList } from "../../../git/id-list.ts";
import { findRename, type Rename } from "../../../git/renames.ts";
import { type Commit, globPath, literalPath } from "../../../git/repository.ts";
import type { SourceKind } from "../../namespace.ts";

export interface FileRead {
  path: string;
  /** Null if the file is gone. */
  blob: string | null;
  /** The blob of the .metadata.json beside a table that `diffable dump` wrote. */
  metadata?: string;
}

/** Its parts may be made on demand, so a step cannot be copied by spreading it. */
export interface Step {
  readonly commit: Commit;
  /** A single file's version, or else the files that differ from the step before. */
  readonly reads: FileRead[];
}

/** A file can be moved by adding it in one commit and removing it in another, this far away. */
const MOVE_SPAN = 2;

export function pathspecOf(path: string, kind: SourceKind | undefined): string {
  return kind === "glob" ? globPath(path) : literalPath(path);
}

/** What changed from each commit of a line to the next. A place is a position in that line. */
export class Walk {
  /** Where a single file changed. Each is one of its versions. */
  readonly places: number[] = [];
  readonly #blobs = new IdList();
  readonly #gone = new Set<number>();
  readonly #metadata = new Map<number, string>();
  /** What changed in a folder or glob, by place. */
  readonly #reads = new Map<number, FileRead[]>();
  /** The first new place: a rerun's line begins with a commit that it has seen. */
  readonly start: number;

  constructor(
    readonly graph: CommitGraph,
    readonly line: number[],
    readonly path: string,
    readonly givenKind: SourceKind | undefined,
    readonly folded: number = 0,
  ) {
    this.start = graph.boundary.has(line[0]) ? 1 : 0;
  }

  get isEmpty(): boolean {
    return this.places.length === 0 && this.#reads.size === 0;
  }

  get kind(): SourceKind {
    return this.givenKind ?? (this.places.length > 0 || this.isEmpty ? "file" : "folder");
  }

  async compare(): Promise<this> {
    const { graph, line, path, givenKind } = this;
    const mayBeFile = (givenKind ?? "file") === "file";
    const beside = mayBeFile && path.endsWith(".ndjson")
      ? path.replace(/ndjson$/, "metadata.json")
      : undefined;
    const pathspecs = [path, beside ?? path].map((each) => pathspecOf(each, givenKind));
    // Among many files, those that were there before the line do not matter.
    const first = mayBeFile ? 0 : this.start;
    const pairs = line.keys().drop(first).map((place) => this.#trees(place - 1, place));
    let metadata: string | null = null;
    await eachChange(graph.repository, pairs, pathspecs, ({ path: name, blob, oldBlob }, pair) => {
      const place = first + pair;
      if (name === beside) metadata = blob;
      else if (place < this.start) return;
      else if (mayBeFile && name === path) this.#addVersion(place, blob, oldBlob, metadata);
      else {
        if (!this.#reads.has(place)) this.#reads.set(place, []);
        if (blob !== oldBlob) this.#reads.get(place)!.push({ path: name, blob });
      }
    });
    return this;
  }

  fileSteps(from: number): Step[] {
    const { length } = this.places;
    return Array.from({ length: length - from }, (_, i) => new FileStep(this, from + i));
  }

  /** A commit that does not hold the file has nothing to read. */
  readsOf(version: number): FileRead[] {
    if (this.#gone.has(version)) return [];
    return [{
      path: this.path,
      blob: this.#blobs.at(version),
      metadata: this.#metadata.get(version),
    }];
  }

  async folderSteps(base: string | undefined): Promise<Step[]> {
    const { graph, line } = this;
    const [first] = this.#reads.keys();
    if (first !== undefined && (this.start > 0 || base !== undefined)) {
      const pair: TreePair = [base, graph.treeOf(line[first])];
      const pathspec = pathspecOf(this.path, this.kind);
      const [changes] = await fileChanges(graph.repository, [pair], [pathspec]);
      this.#reads.set(first, changes.map(({ path, blob }) => ({ path, blob })));
    }
    return Array.from(
      this.#reads,
      ([place, reads]) => ({ commit: graph.commit(line[place]), reads }),
    );
  }

  holds(version: number): boolean {
    return version >= 0 && !this.#gone.has(version);
  }

  /** Another file along the same line, up to but not including the place `end`. */
  ofFile(path: string, end?: number): Walk {
    return new Walk(this.graph, this.line.slice(0, end), path, "file", this.folded);
  }

  /** The file's next name, if it ends by being renamed. */
  async movedTo(): Promise<string | undefined> {
    const newest = this.places.length - 1;
    return newest < 0 || this.holds(newest) ? undefined : (await this.renameAt(newest))?.to;
  }

  /** The rename by which the file came or went at one of its versions. */
  async renameAt(version: number): Promise<Rename | undefined> {
    const place = this.places[version];
    if (place === 0) return undefined;
    let guess: Rename | undefined;
    for (let span = 0; span <= MOVE_SPAN; span++) {
      const last = Math.min(place + span, this.line.length - 1);
      const [before, after] = this.#trees(Math.max(place - 1 - span, 0), last);
      const rename = await findRename(this.graph.repository, [before!, after!], this.path);
      if (rename?.isGuess === false) return rename;
      if (span === 0) guess = rename;
    }
    return guess;
  }

  #trees(from: number, to: number): TreePair {
    return [this.graph.treeOf(this.line[from]), this.graph.treeOf(this.line[to])];
  }

  #addVersion(
    place: number,
    blob: string | null,
    old: string | null,
    metadata: string | null,
  ): void {
    // A link holds no data, before or after.
    if (blob === null && old === null) return;
    const version = this.places.push(place) - 1;
    this.#blobs.push(blob ?? old!);
    if (blob === null) this.#gone.add(version);
    if (metadata !== null) this.#metadata.set(version, metadata);
  }
}

/** Two numbers' worth of memory, where a history may have hundreds of thousands of steps. */
class FileStep implements Step {
  constructor(readonly walk: Walk, readonly version: number) {}

  get commit(): Commit {
    const { graph, line, places } = this.walk;
    return graph.commit(line[places[this.version]]);
  }

  get reads(): FileRead[] {
    return this.walk.readsOf(this.version);
  }
}
