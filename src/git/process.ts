import { StrataError } from "../base/errors.ts";

/** Git reported a failure, or could not be started. */
export class GitError extends StrataError {}

/** Variables that would send git to another repository, or change what our paths match. */
const OVERRIDES = /^GIT_(DIR|WORK_TREE|COMMON_DIR|PREFIX|[A-Z]+_PATHSPECS)$/;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function gitCommand(folder: string, args: string[], stdin: "null" | "piped"): Deno.Command {
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !OVERRIDES.test(name));
  return new Deno.Command("git", {
    args: ["-C", folder, ...args],
    clearEnv: true,
    // Git flushes a pipe after every commit unless told not to.
    env: { ...Object.fromEntries(inherited), GIT_FLUSH: "0", GIT_TERMINAL_PROMPT: "0" },
    stdin,
    stdout: "piped",
    stderr: "piped",
  });
}

/** Start git, feeding it `input` while the caller reads its output. */
export function startGit(folder: string, args: string[], input?: string): Deno.ChildProcess {
  let child: Deno.ChildProcess;
  try {
    child = gitCommand(folder, args, input === undefined ? "null" : "piped").spawn();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new GitError(
      "git is not installed, or is not on the PATH. Install it (Debian and Ubuntu: " +
        "apt-get install git; macOS: xcode-select --install; Windows: git-scm.com).",
    );
  }
  if (input !== undefined) {
    const writer = child.stdin.getWriter();
    // If git stops reading, its exit status tells why.
    writer.write(new TextEncoder().encode(input)).then(() => writer.close()).catch(() => {});
  }
  return child;
}

/** Git's output. Any failure is a GitError. */
export async function git(folder: string, args: string[], input?: string): Promise<string> {
  const { success, stdout, stderr } = await startGit(folder, args, input).output();
  if (!success) throw gitFailure(decoder.decode(stderr));
  return decoder.decode(stdout);
}

/** For the commands that say "no" with exit code 1: their output, or else undefined. */
export async function askGit(folder: string, args: string[]): Promise<string | undefined> {
  const { code, stdout, stderr } = await startGit(folder, args).output();
  if (code > 1) throw gitFailure(decoder.decode(stderr));
  return code === 0 ? decoder.decode(stdout) : undefined;
}

export function gitFailure(stderr: string): GitError {
  return new GitError(`git: ${stderr.trim().replace(/^fatal: /, "") || "it stopped early"}`);
}
