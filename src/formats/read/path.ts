// The rules and messages of `path` and `findPath`, which JSON, YAML and XML share.
import { InputError, type Note } from "../../base/errors.ts";
import { didYouMean, shellWord } from "../../base/wording.ts";

const MAX_LISTED = 12;

/** The path of the file's top. */
export const TOP = ".";

/** The file has nothing where the records should be. */
export class MissingPathError extends InputError {}

/** A list inside the outer object, which may be the records. */
export interface Candidate {
  path: string;
  /** The number of objects around it. */
  depth: number;
  empty: boolean;
}

/** Whether `wanted` lies inside the value at `path`. Keys may have dots of their own. */
export function leadsTo(path: string, wanted: string): boolean {
  return wanted.startsWith(`${path}.`);
}

/** The outermost list of objects; else an empty list; else nothing, for a lone record. */
export function choosePath(candidates: Candidate[], note?: Note): string | undefined {
  const filled = candidates.filter(({ empty }) => !empty);
  if (filled.length === 0) {
    if (candidates.length === 1) notePath(candidates[0].path, note);
    return candidates[0]?.path;
  }
  const depth = filled.reduce((least, { depth }) => Math.min(least, depth), Infinity);
  const paths = filled.filter((list) => list.depth === depth).map(({ path }) => path);
  if (paths.length > 1) throw severalPaths(paths);
  notePath(paths[0], note);
  return paths[0];
}

export function notePath(path: string, note?: Note): void {
  note?.(`took the records from "${path}"; --path chooses others`);
}

export function severalPaths(paths: string[]): InputError {
  const options = paths.map((path) => `--path ${shellWord(path)}`);
  return new InputError(`there are several lists of records. Choose one: ${listed(options)}`);
}

export function missingPath(wanted: string, seen: Iterable<string>): InputError {
  const paths = [...seen];
  const hint = didYouMean(wanted, paths) || (paths.length ? ` It has: ${listed(paths)}.` : "");
  return new MissingPathError(`there is nothing at the path "${wanted}".${hint}`);
}

/** What stands at the path is not what the option `records` says. */
export function wrongShape(path: string | undefined, wanted: string): InputError {
  const where = !path || path === TOP ? "the top of the file" : `the path "${path}"`;
  return new MissingPathError(`there is no ${wanted} at ${where}.`);
}

function listed(items: string[]): string {
  return items.slice(0, MAX_LISTED).join(", ") + (items.length > MAX_LISTED ? ", …" : "");
}
