import type { Note } from "../base/errors.ts";
import { shellWord } from "../base/wording.ts";
import { needsClone } from "./address.ts";
import { locateFile, normalize } from "./locate.ts";
import { fetchTrees, findPromisor, type Promisor } from "./partial.ts";
import { askGit, git, GitError } from "./process.ts";

export interface Commit {
  hash: string;
  /** The committer's date with their offset: `2020-10-08T17:43:41+00:00`. */
  at: string;
}

/** A pathspec from the top of the repository, in which no character is special. */
export function literalPath(path: string): string {
  return path === "" ? ":(top)" : `:(top,literal)${path}`;
}

export function globPath(pattern: string): string {
  return `:(top,glob)${pattern}`;
}

export interface OpenOptions {
  /** A folder, or anything else that `git clone` takes. Default: the one that holds the file. */
  repo?: string;
  branch?: string;
  /** `repo` comes from a database, so a URL is refused unless the user has given it here before. */
  repoIsStored?: boolean;
  note?: Note;
}

/** A repository at one commit. It is only read, by plumbing, which users' settings do not alter. */
export class Repository {
  #promisor: Promise<Promisor | undefined> | undefined;

  private constructor(
    /** Where git runs. */
    readonly folder: string,
    readonly head: string,
    readonly isShallow: boolean,
    /** What to give as `repo` next time: a URL without its secrets, or an absolute path. */
    readonly origin: string,
    /** The branch or commit as it was asked for. */
    readonly branch: string,
  ) {}

  /**
   * Find the repository that holds `file`, and the file's path from its top. With `repoIsStored`,
   * `file` is that path already.
   */
  static async open(
    file: string,
    options: OpenOptions,
  ): Promise<{ repository: Repository; path: string }> {
    const { repo, branch = "HEAD", repoIsStored } = options;
    const clone = repo !== undefined && needsClone(repo)
      ? await (await import("./clone.ts")).freshClone(repo, options)
      : undefined;
    const { folder, path, isImplied } = locateFile(file, clone?.folder ?? repo, repoIsStored);
    const output = await askGit(folder, [
      "rev-parse",
      "--is-shallow-repository",
      "--show-prefix",
      ...verifying(`${branch}^{commit}`),
    ], { isImplied: isImplied && !clone }).catch((error) => {
      if (/cannot use bare repository/.test(error.message)) {
        throw new GitError(`${error.message}. Name it with --repo ${shellWord(folder)}`);
      }
      if (!/not a git repository/.test(error.message)) throw error;
      const where = repo ?? (file === "." ? "This folder" : `The folder of ${file}`);
      throw new GitError(`${where} is not in a git repository. Name one with --repo.`);
    });
    if (output === undefined) throw await missingBranch(folder, branch);
    const [, shallow, prefix = "", head] = /^(\w+)\n(?:(.*)\n)?(\w+)\n$/s.exec(output)!;
    const fromTop = normalize(prefix + path);
    if (/^\.\.(\/|$)/.test(fromTop)) throw new GitError(`${file} is outside the repository.`);
    const origin = clone?.origin ??
      Deno.realPathSync(`${folder}/${prefix.replace(/[^/]+/g, "..")}`);
    const repository = new Repository(folder, head, shallow === "true", origin, branch);
    return { repository, path: fromTop };
  }

  /** Where a partial clone gets what it lacks. */
  promisor(): Promise<Promisor | undefined> {
    return this.#promisor ??= findPromisor(this.folder);
  }

  /** In a partial clone without trees, get those of the commits in `range`. */
  async fetchTrees(range: string[]): Promise<void> {
    const promisor = await this.promisor();
    if (promisor?.lacksTrees) await fetchTrees(this.folder, promisor, range);
  }

  /** The short name of the branch that is read, unless it is a tag or a bare commit. */
  async branchName(): Promise<string | undefined> {
    const args = ["rev-parse", "--symbolic-full-name", ...verifying(this.branch)];
    return /^refs\/(?:heads|remotes\/[^/]+)\/(.+)$/m.exec(await askGit(this.folder, args) ?? "")
      ?.[1];
  }

  /** The commits that changed a path, on the branch and on all that was merged into it. */
  async changing(pathspecs: string[]): Promise<string[]> {
    const args = ["rev-list", "--full-history", this.head, "--", ...pathspecs];
    return (await git(this.folder, args)).split("\n").slice(0, -1);
  }

  /** The full id of a commit or tree, if this clone has it. */
  async resolve(revision: string, type: "commit" | "tree"): Promise<string | undefined> {
    return (await askGit(this.folder, ["rev-parse", ...verifying(`${revision}^{${type}}`)]))
      ?.trim();
  }

  /** Whether `hash` is `tip` or one of its ancestors. */
  async contains(hash: string, tip: string = this.head): Promise<boolean> {
    if (await this.resolve(hash, "commit") === undefined) return false;
    return await askGit(this.folder, ["merge-base", "--is-ancestor", hash, tip]) !== undefined;
  }

  /** The commits at which a shallow clone cuts the branch, with the parents that it lacks. */
  async cuts(): Promise<{ hash: string; hidden: string[] }[]> {
    if (!this.isShallow) return [];
    const roots = await git(this.folder, ["rev-list", "--max-parents=0", this.head, "--"]);
    const cuts = await Promise.all(
      roots.trim().split("\n").map(async (hash) => {
        const [header] = (await git(this.folder, ["cat-file", "commit", hash])).split("\n\n");
        return { hash, hidden: Array.from(header.matchAll(/^parent (\w+)$/gm), (line) => line[1]) };
      }),
    );
    return cuts.filter(({ hidden }) => hidden.length > 0);
  }

  /** The committer's date, in milliseconds since 1970. */
  async timeOf(hash: string): Promise<number> {
    const output = await git(this.folder, ["rev-list", "-1", "--timestamp", hash, "--"]);
    return parseInt(output) * 1000;
  }

  /** The link or submodule at the head that `path` is, or lies in. */
  async pointerOn(path: string): Promise<{ path: string; target?: string } | undefined> {
    const leading = path.split("/").map((_, i, parts) => parts.slice(0, i + 1).join("/"));
    const args = ["ls-tree", "-z", "--full-tree", this.head, "--", ...leading.map(literalPath)];
    const match = /(?:^|\0)(120000|160000) \w+ (\w+)\t([^\0]*)/.exec(await git(this.folder, args));
    if (!match || !leading.includes(match[3])) return undefined;
    if (match[1] === "160000") return { path: match[3] };
    return { path: match[3], target: await git(this.folder, ["cat-file", "blob", match[2]]) };
  }

  /** The paths of all files at the head. */
  async files(): Promise<string[]> {
    const args = ["ls-tree", "-r", "-z", "--name-only", "--full-tree", this.head];
    return (await git(this.folder, args)).split("\0").slice(0, -1);
  }
}

function verifying(revision: string): string[] {
  return ["--verify", "--quiet", "--end-of-options", revision];
}

async function missingBranch(folder: string, branch: string): Promise<GitError> {
  const args = ["for-each-ref", "--count=10", "--format=%(refname:short)", "refs/heads"];
  const names = (await git(folder, [...args, "refs/remotes"])).trim().replaceAll("\n", ", ");
  if (names === "") return new GitError("The repository has no commits yet.");
  const what = branch === "HEAD" ? "checked-out branch" : `branch or commit "${branch}"`;
  return new GitError(`The repository has no ${what}. Choose one with --branch: ${names}.`);
}
