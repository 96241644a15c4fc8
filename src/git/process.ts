import { StrataError } from "../base/errors.ts";
import { excerpt } from "../base/wording.ts";

/** Git reported a failure, or could not be started. */
export class GitError extends StrataError {}

export interface GitOptions {
  /** Settings for this call. They travel in the environment, which other users cannot read. */
  settings?: Record<string, string>;
  /** The call downloads objects, so it may ask for a password. */
  downloads?: boolean;
  /** Nobody named the folder, so git's `safe.bareRepository` has its say. */
  isImplied?: boolean;
}

/** Variables that would send git to another repository, or change what our paths match. */
const OVERRIDES = new RegExp(
  "^GIT_(DIR|(IMPLICIT_)?WORK_TREE|COMMON_DIR|PREFIX|(INDEX|GRAFT|SHALLOW)_FILE|CONFIG|" +
    "OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|[A-Z]+_PATHSPECS)$",
);

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function environment({ settings = {}, downloads }: GitOptions): Record<string, string> {
  const given = Deno.env.toObject();
  const env = Object.fromEntries(Object.entries(given).filter(([name]) => !OVERRIDES.test(name)));
  // Git flushes a pipe after every commit unless told not to.
  env.GIT_FLUSH = "0";
  if (!downloads || !Deno.stdin.isTerminal()) env.GIT_TERMINAL_PROMPT = "0";
  // A pre-receive hook finds the pushed commits here. As extras, they harm no other repository.
  const extra = [given.GIT_OBJECT_DIRECTORY, given.GIT_ALTERNATE_OBJECT_DIRECTORIES];
  if (!downloads && extra.some(Boolean)) {
    const separator = Deno.build.os === "windows" ? ";" : ":";
    env.GIT_ALTERNATE_OBJECT_DIRECTORIES = extra.filter(Boolean).join(separator);
  }
  for (const [key, value] of Object.entries(settings)) {
    const index = Number(env.GIT_CONFIG_COUNT ?? 0);
    env[`GIT_CONFIG_KEY_${index}`] = key;
    env[`GIT_CONFIG_VALUE_${index}`] = value;
    env.GIT_CONFIG_COUNT = `${index + 1}`;
  }
  return env;
}

/** Start git, feeding it `input` while the caller reads its output. */
export function startGit(
  folder: string,
  args: string[],
  input?: string | Iterable<string>,
  options: GitOptions = {},
): Deno.ChildProcess {
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command("git", {
      // Unlike --git-dir, this keeps git's check of who owns the repository.
      args: ["-C", folder, ...options.isImplied ? [] : ["-c", "safe.bareRepository=all"], ...args],
      clearEnv: true,
      env: environment(options),
      stdin: input === undefined ? "null" : "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new GitError(
      "git is not installed, or is not on the PATH. Install it (Debian and Ubuntu: " +
        "apt-get install git; macOS: xcode-select --install; Windows: git-scm.com).",
    );
  }
  // If git stops reading, its exit status tells why.
  if (input !== undefined) feed(child, typeof input === "string" ? [input] : input).catch(() => {});
  return child;
}

async function feed(child: Deno.ChildProcess, parts: Iterable<string>): Promise<void> {
  const writer = child.stdin.getWriter();
  const encoder = new TextEncoder();
  let pending = "";
  for (const part of parts) {
    pending += part;
    if (pending.length < 1 << 16) continue;
    await writer.write(encoder.encode(pending));
    pending = "";
  }
  await writer.write(encoder.encode(pending));
  await writer.close();
}

/** Git's output. Any failure is a GitError. */
export async function git(
  folder: string,
  args: string[],
  input?: string | Iterable<string>,
  options?: GitOptions,
): Promise<string> {
  const { success, stdout, stderr } = await startGit(folder, args, input, options).output();
  if (!success) throw gitFailure(decoder.decode(stderr));
  return decoder.decode(stdout);
}

/** Hand over git's output entry by entry, without holding all of it. `entry` must be sticky. */
export async function scanGit(
  folder: string,
  args: string[],
  input: string | undefined,
  entry: RegExp,
  take: (match: RegExpExecArray) => void,
): Promise<void> {
  const child = startGit(folder, args, input);
  const stderr = child.stderr.text();
  const pieces = new TextDecoder("utf-8", { ignoreBOM: true });
  let text = "";
  for await (const bytes of child.stdout) {
    text += pieces.decode(bytes, { stream: true });
    let done = entry.lastIndex = 0;
    for (let match; (match = entry.exec(text)); done = entry.lastIndex) take(match);
    text = text.slice(done);
  }
  const [{ success }, message] = await Promise.all([child.status, stderr]);
  if (!success) throw gitFailure(message);
  if (text !== "") {
    throw new GitError(`git ${args[0]} printed something unexpected: ${excerpt(text)}`);
  }
}

/** For the commands that say "no" with exit code 1: their output, or else undefined. */
export async function askGit(
  folder: string,
  args: string[],
  options?: GitOptions,
): Promise<string | undefined> {
  const { code, stdout, stderr } = await startGit(folder, args, undefined, options).output();
  if (code > 1) throw gitFailure(decoder.decode(stderr));
  return code === 0 ? decoder.decode(stdout) : undefined;
}

export function gitFailure(stderr: string): GitError {
  return new GitError(`git: ${stderr.trim().replace(/^fatal: /, "") || "it stopped early"}`);
}

/** Each of `words` on a line, as git reads them from its input. */
export function* lines(words: Iterable<string>): Generator<string> {
  for (const word of words) yield word + "\n";
}
