// --skip, --start-at and --start-after.
import { StrataError } from "../../base/errors.ts";
import type { Repository } from "../../git/repository.ts";
import type { CommitDecisions } from "../settings/decisions.ts";
import type { FileRead, Step } from "./steps.ts";

export function namedCommits({ skip = [], startAt, startAfter }: CommitDecisions): string[] {
  return [...skip, startAt, startAfter].filter((name) => name !== undefined);
}

/** The hashes that `name` abbreviates. */
export function abbreviated(name: string, hashes: Iterable<string>): string[] {
  const prefix = name.toLowerCase();
  return /^[0-9a-f]{4,}$/.test(prefix) ? [...hashes].filter((hash) => hash.startsWith(prefix)) : [];
}

/**
 * Find each named commit among the file's commits.
 * @param known gives the ones at hand, and then, only if need be, all of them
 */
export async function resolveNames(
  repository: Repository,
  names: string[],
  known: { near: Set<string>; all(name: string): Promise<string[]> },
  path: string,
): Promise<Map<string, string>> {
  const resolved = new Map<string, string>();
  for (const name of names) {
    let matches = abbreviated(name, known.near);
    if (matches.length === 0) {
      const hash = await repository.resolve(name, "commit") ?? name;
      matches = known.near.has(hash) ? [hash] : abbreviated(hash, await known.all(name));
    }
    if (matches.length !== 1) {
      throw new StrataError(
        matches.length === 0
          ? `The commit ${name} is not in the history of ${path}.`
          : `${name} could be several commits of ${path}: give more of its hash.`,
      );
    }
    resolved.set(name, matches[0]);
  }
  return resolved;
}

/** Whether the options leave out each step. */
export function leftOutBy(
  steps: Step[],
  options: CommitDecisions,
  hashes: Map<string, string>,
): (step: Step, index: number) => boolean {
  const { skip = [], startAt, startAfter } = options;
  if (hashes.size === 0) return () => false;
  const skipped = new Set(skip.map((name) => hashes.get(name)));
  const start = hashes.get(startAt ?? startAfter ?? "");
  // A start that is not among the new steps lies behind them.
  const first = steps.findIndex(({ commit }) => commit.hash === start) + (startAfter ? 1 : 0);
  return ({ commit }, index) => index < first || skipped.has(commit.hash);
}

/** Drop steps. Among many files, what a dropped step changed is read with the next one. */
export function withoutSteps(
  steps: Step[],
  isOneFile: boolean,
  isDropped: (step: Step, index: number) => boolean,
): Step[] {
  const carried = new Map<string, FileRead>();
  return steps.flatMap((step, index) => {
    const dropped = isDropped(step, index);
    if (isOneFile || !dropped && carried.size === 0) return dropped ? [] : [step];
    for (const read of step.reads) carried.set(read.path, read);
    if (dropped) return [];
    const reads = [...carried.values()];
    carried.clear();
    return [{ commit: step.commit, reads }];
  });
}
