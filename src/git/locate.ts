// Which repository a path belongs to. By hand, since loading node:path would slow every rerun.
import { statOrNull } from "../base/stat.ts";
import { GitError } from "./process.ts";

export interface Location {
  /** Where to run git. */
  folder: string;
  /** From that folder, with `/` between its parts. */
  path: string;
  /** The user did not name the folder as a repository. */
  isImplied?: boolean;
}

/**
 * A path is taken from the current folder, as git-history takes it. If that falls outside `repo`,
 * it is taken from `repo` instead. It need not exist.
 * @param isStored a database gave both: the repository's top, and the path from there
 */
export function locateFile(path: string, given?: string, isStored = false): Location {
  const parts = absoluteParts(path);
  if (given !== undefined) {
    const repo = existingFolder(given);
    if (isStored) return { folder: repo, path, isImplied: true };
    const root = absoluteParts(repo);
    if (root.every((part, i) => part === parts[i])) {
      return { folder: repo, path: parts.slice(root.length).join("/") };
    }
    if (isAbsolute(path)) throw new GitError(`${path} is outside the repository ${repo}.`);
    return { folder: repo, path: split(path).join("/") };
  }
  for (let depth = parts.length; depth > 0; depth--) {
    const folder = parts.slice(0, depth).join("/") + "/";
    if (statOrNull(folder + ".git")) return { folder, path: parts.slice(depth).join("/") };
  }
  // The current folder may still be a bare repository.
  const named = Deno.env.get("GIT_DIR");
  return { folder: named || ".", path: split(path).join("/"), isImplied: !named };
}

/** Like `git clone`, this takes NAME for NAME.git. */
function existingFolder(repo: string): string {
  const folder = [repo, `${repo}.git`].find((name) => statOrNull(name)?.isDirectory);
  if (folder !== undefined) return folder;
  const fault = statOrNull(repo) ? "is neither a folder nor a bundle" : "does not exist";
  throw new GitError(`The repository ${repo} ${fault}. Name its folder or URL with --repo.`);
}

/** Resolve `.` and `..`. What climbs out of the top stays as a leading `..`. */
export function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

function split(path: string): string[] {
  return path.split(Deno.build.os === "windows" ? /[\\/]/ : "/");
}

function isAbsolute(path: string): boolean {
  return path.startsWith("/") || Deno.build.os === "windows" && /^(\\|[a-z]:)/i.test(path);
}

/** Links are resolved in the part of the path that exists. */
function absoluteParts(path: string): string[] {
  const parts = split(isAbsolute(path) ? path : `./${path}`);
  for (let depth = parts.length;; depth--) {
    const known = parts.slice(0, depth).join("/") + "/";
    if (depth > 1 && !statOrNull(known)?.isDirectory) continue;
    const real = split(Deno.realPathSync(known));
    const rest = normalize([...real.slice(1), ...parts.slice(depth)].join("/"));
    return rest === "" ? [real[0]] : [real[0], ...rest.split("/")];
  }
}
