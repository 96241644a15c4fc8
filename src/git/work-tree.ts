// The one place that changes a user's repository: a scraper commits its files, pulls and pushes.
import { askGit, git, GitError } from "./process.ts";
import { literalPath } from "./repository.ts";

/** For a machine where git has not been told who commits. */
const STAND_IN = { "user.name": "strata scrape", "user.email": "scrape@strata.invalid" };
const REMOTE = { downloads: true };

export class WorkTree {
  private constructor(readonly top: string) {}

  /** The one that a folder is in, if any. */
  static async around(folder: string): Promise<WorkTree | undefined> {
    try {
      return new WorkTree((await git(folder, ["rev-parse", "--show-toplevel"])).replace(/\n$/, ""));
    } catch (error) {
      if (!(error instanceof GitError && /not a git repository/.test(error.message))) throw error;
    }
  }

  static async create(folder: string): Promise<void> {
    const branch = (await askGit(folder, ["config", "init.defaultBranch"]))?.trim() || "main";
    await git(folder, ["init", "--quiet"], undefined, {
      settings: { "init.defaultBranch": branch },
    });
  }

  /** Waits for another scraper here to finish. */
  async lock(): Promise<Disposable> {
    const folder = await this.#line(["rev-parse", "--absolute-git-dir"]);
    const file = Deno.openSync(`${folder}/strata-scrape.lock`, { create: true, write: true });
    await file.lock(true);
    return file;
  }

  /** Undefined before the first commit. */
  head(): Promise<string | undefined> {
    return this.#line(["rev-parse", "--verify", "--quiet", "HEAD"]);
  }

  async isShallow(): Promise<boolean> {
    return await this.#line(["rev-parse", "--is-shallow-repository"]) === "true";
  }

  async hasRemote(): Promise<boolean> {
    return Boolean(await this.#line(["remote"]));
  }

  /** How a file differs from the last commit. */
  async stateOf(path: string): Promise<"same" | "new" | "ignored" | "edited"> {
    const args = ["status", "--porcelain", "--untracked-files=all", "--ignored", "--"];
    const code = (await git(this.top, [...args, literalPath(path)])).slice(0, 2);
    return code === "" ? "same" : code === "!!" ? "ignored" : /^[?A]/.test(code) ? "new" : "edited";
  }

  async ignores(path: string): Promise<boolean> {
    return await this.#line(["check-ignore", "--", path]) !== undefined;
  }

  /** Commit this file alone, whatever else is staged. */
  async commit(path: string, message: string): Promise<void> {
    await git(this.top, ["add", "--", literalPath(path)]);
    const args = ["commit", "--quiet", "--only", "--cleanup=verbatim", "--file=-", "--"];
    try {
      await git(this.top, [...args, literalPath(path)], message, await this.#committer());
    } catch (error) {
      await git(this.top, ["reset", "--quiet", "--", literalPath(path)]);
      throw error;
    }
  }

  /** Move the branch and its files. Git refuses if that would lose an edit. */
  async moveTo(commit: string): Promise<void> {
    await git(this.top, ["reset", "--quiet", "--keep", commit]);
  }

  /** Take in the upstream branch, whole and even if it was rewritten, under what is not yet pushed. */
  async pull(): Promise<void> {
    const { remote, tracking } = await this.#upstream();
    const deepen = await this.isShallow() ? ["--unshallow"] : [];
    await git(this.top, ["fetch", "--quiet", ...deepen, "--", remote], undefined, REMOTE);
    const base = await this.#line(["merge-base", "--fork-point", tracking, "HEAD"]) ??
      await this.#line(["merge-base", tracking, "HEAD"]);
    if (base === await this.#line(["rev-parse", tracking])) return;
    if (base === await this.head()) return await this.moveTo(tracking);
    // Git would merge two versions of a data file line by line, into one that never was.
    const [ours, theirs] = await Promise.all(["HEAD", tracking].map(async (tip) => {
      const args = ["diff-tree", "-r", "-z", "--name-only", base ?? tip, tip];
      return (await git(this.top, args)).split("\0").filter(Boolean);
    }));
    const shared = base === undefined ? "the branch" : ours.find((path) => theirs.includes(path));
    if (shared !== undefined) {
      throw new GitError(
        `Both ${remote} and commits here that were never pushed have changed ${shared}. ` +
          `Merge them yourself, or drop those here with: git reset --keep ${tracking}`,
      );
    }
    const args = ["rebase", "--quiet", "--autostash", "--committer-date-is-author-date"];
    await git(this.top, [...args, "--onto", tracking, base!], undefined, await this.#committer())
      .catch(async (error) => {
        await git(this.top, ["rebase", "--abort"]).catch(() => {});
        throw error;
      });
  }

  /** False if someone else has pushed since the last pull. */
  async push(): Promise<boolean> {
    const { remote, branch, tracking } = await this.#upstream();
    try {
      await git(this.top, ["push", "--quiet", "--", remote, `HEAD:${branch}`], undefined, REMOTE);
      return true;
    } catch (error) {
      const known = await this.#line(["rev-parse", tracking]);
      await git(this.top, ["fetch", "--quiet", "--", remote], undefined, REMOTE).catch(() => {});
      if (await this.#line(["rev-parse", tracking]) !== known) return false;
      throw error;
    }
  }

  async #upstream(): Promise<{ remote: string; branch: string; tracking: string }> {
    const local = await this.#line(["symbolic-ref", "--quiet", "HEAD"]);
    if (!local) throw new GitError("--push needs a branch. Check one out with git switch.");
    const format = "--format=%(upstream:remotename) %(upstream:remoteref) %(upstream)";
    const [remote, branch, tracking] = (await this.#line(["for-each-ref", format, local]))!
      .split(" ");
    if (tracking) return { remote, branch, tracking };
    throw new GitError(
      "--push needs a branch with an upstream. First run: git push -u origin HEAD",
    );
  }

  async #committer(): Promise<{ settings: Record<string, string> }> {
    const settings: Record<string, string> = {};
    for (const [key, value] of Object.entries(STAND_IN)) {
      if (!await this.#line(["config", key])) settings[key] = value;
    }
    return { settings };
  }

  async #line(args: string[]): Promise<string | undefined> {
    return (await askGit(this.top, args))?.trim();
  }
}
