// The folder of a published site. New files wait beside it until all of them are ready, and a list
// of what was written says what may be replaced or removed.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { messageOf, StrataError } from "../../base/errors.ts";

const LIST = ".strata-site";
const WORK = ".strata-work";
/** What a folder that is made ready for hosting holds, without being anything else yet. */
const HARMLESS = [".git", ".gitkeep", ".nojekyll", ".DS_Store", "CNAME", WORK];
/** Every path that we write is like this, so a list that was edited cannot point elsewhere. */
const OUR_PATH = /^(\w[\w.-]*\/)*\w[\w.-]*$/;

export interface Files {
  write(path: string, content: string | Uint8Array): void;
}

/** What publishing left in the folder. */
export interface PublishResult {
  /** The site's files, and their size in all. */
  files: number;
  bytes: number;
  /** How many of them are new or changed, and how many old ones went. */
  written: number;
  removed: number;
}

/** Short, and different for different content. */
export function versionOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 10);
}

function lstat(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.lstatSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory)) {
      throw error;
    }
  }
}

/** Disposing of it before `commit` leaves the folder as it was. */
export class SiteFolder implements Files, Disposable {
  readonly #old: Set<string>;
  readonly #sizes = new Map<string, number>();
  readonly #staged: string[] = [];
  readonly #isNew: boolean;
  readonly #lock: Deno.FsFile | undefined;

  constructor(readonly root: string) {
    this.#isNew = !lstat(root);
    if (!this.#isNew && !Deno.statSync(root).isDirectory) {
      throw new StrataError(`${root} is a file. Name a folder for the site.`);
    }
    Deno.mkdirSync(root, { recursive: true });
    // Windows cannot open a folder.
    this.#lock = Deno.build.os === "windows" ? undefined : Deno.openSync(root);
    try {
      this.#lock?.lockSync(true);
      this.#old = this.#readList();
      this.#clearWork();
    } catch (error) {
      this.#lock?.close();
      throw error;
    }
  }

  #readList(): Set<string> {
    const list = join(this.root, LIST);
    if (lstat(list)) {
      return new Set(
        Deno.readTextFileSync(list).split(/\r?\n/).filter((path) => OUR_PATH.test(path)),
      );
    }
    const [other] = Array.from(Deno.readDirSync(this.root), ({ name }) => name)
      .filter((name) => !HARMLESS.includes(name)).sort();
    if (other === undefined) return new Set();
    throw new StrataError(
      `${this.root} holds ${other}, and is not a site that strata published. Name a new or empty folder.`,
    );
  }

  /** A path for a file of the caller's own, which goes when the work is over. */
  scratch(name: string): string {
    return this.#prepared(join(WORK, name));
  }

  write(path: string, content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    const [target, found] = [join(this.root, path), this.#ours(path)];
    this.#sizes.set(path, bytes.length);
    if (found?.size === bytes.length && Buffer.compare(Deno.readFileSync(target), bytes) === 0) {
      return;
    }
    Deno.writeFileSync(this.scratch(join("new", path)), bytes);
    this.#staged.push(path);
  }

  /** Take over a scratch file that may be too large to hold in memory. */
  adopt(path: string, scratch: string): void {
    this.#ours(path);
    this.#sizes.set(path, Deno.statSync(scratch).size);
    Deno.renameSync(scratch, this.scratch(join("new", path)));
    this.#staged.push(path);
  }

  /** The file that is at a path now. Throws if that, or a folder on the way, is someone else's. */
  #ours(path: string): Deno.FileInfo | undefined {
    const found = lstat(join(this.root, path));
    const blocker = this.#notFolderAbove(path) ??
      (found && !(found.isFile && this.#old.has(path)) && path);
    if (!blocker) return found;
    throw new StrataError(
      `strata did not write ${
        join(this.root, blocker)
      }, and the site needs that name. Move it away.`,
    );
  }

  /** A link counts, because what lies behind it is not in the site's folder. */
  #notFolderAbove(path: string): string | undefined {
    const parent = dirname(path);
    if (parent === ".") return undefined;
    return lstat(join(this.root, parent))?.isDirectory === false
      ? parent
      : this.#notFolderAbove(parent);
  }

  /** Put the new files in place, or else put all back. */
  commit(): PublishResult {
    const sizes = this.#sizes;
    const gone = [...this.#old].filter((path) =>
      !sizes.has(path) && !this.#notFolderAbove(path) && lstat(join(this.root, path))?.isFile
    );
    const undo: (() => void)[] = [];
    const move = (from: string, to: string): void => {
      Deno.renameSync(join(this.root, from), this.#prepared(to));
      undo.push(() => Deno.renameSync(join(this.root, to), join(this.root, from)));
    };
    try {
      // If the process is killed below, the next run knows the files of both sites.
      this.#writeList([...this.#old, ...sizes.keys()]);
      undo.push(() => this.#writeList(this.#old));
      // A page comes after what it loads, for visitors who arrive meanwhile.
      const isEntry = (path: string): number => Number(/(\.html|manifest\.json)$/.test(path));
      for (const path of this.#staged.toSorted((a, b) => isEntry(a) - isEntry(b))) {
        if (lstat(join(this.root, path))) move(path, join(WORK, "old", path));
        move(join(WORK, "new", path), path);
      }
      for (const path of gone) move(path, join(WORK, "old", path));
      this.#writeList(sizes.keys());
    } catch (error) {
      for (const step of undo.reverse()) step();
      throw new StrataError(`Cannot update ${this.root}, so it is as it was: ${messageOf(error)}`);
    }
    for (const path of gone) this.#removeIfEmpty(dirname(path));
    const bytes = sizes.values().reduce((sum, size) => sum + size, 0);
    return { files: sizes.size, bytes, written: this.#staged.length, removed: gone.length };
  }

  #writeList(paths: Iterable<string>): void {
    const draft = this.scratch(LIST);
    Deno.writeTextFileSync(draft, [...new Set(paths)].sort().map((path) => `${path}\n`).join(""));
    Deno.renameSync(draft, join(this.root, LIST));
  }

  /** The full path, with its folder made. */
  #prepared(path: string): string {
    Deno.mkdirSync(dirname(join(this.root, path)), { recursive: true });
    return join(this.root, path);
  }

  #removeIfEmpty(folder: string): void {
    const path = join(this.root, folder);
    if (folder === "." || !lstat(path) || [...Deno.readDirSync(path)].length > 0) return;
    Deno.removeSync(path);
    this.#removeIfEmpty(dirname(folder));
  }

  #clearWork(): void {
    const work = join(this.root, WORK);
    if (lstat(work)) Deno.removeSync(work, { recursive: true });
  }

  [Symbol.dispose](): void {
    using _ = this.#lock;
    this.#clearWork();
    if (this.#isNew && [...Deno.readDirSync(this.root)].length === 0) Deno.removeSync(this.root);
  }
}
