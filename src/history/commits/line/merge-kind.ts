// The order of a merge's parents does not tell which of them the branch was on. Its message may.

/**
 * - `topic`: another branch was merged in, so the first parent is the branch's own past.
 * - `pull`: someone who was behind merged the branch in, and pushed. Its past is the second parent.
 */
export type MergeKind = "topic" | "pull" | "unknown";

const BY_GIT =
  /^Merge (remote-tracking |remote )?branch '([^']+)'(?: of \S+)?(?: into '?([^\s']+))?/;
const BY_A_FORGE = /(pull|merge) request|[#!]\d+|^Merged (in|PR) |^Merge (branches|tag|commit) /i;
const BY_HAND =
  /\bpull(ed|ing)?\b|\b(merg|sync)\w* (with |from |in )?(origin|upstream|remote|main|master)\b/i;
const TRUNK = /^(main|master)$/;

/** @param branch the name of the branch that is read, if it has one */
export function mergeKind(subject: string, branch: string | undefined): MergeKind {
  const match = BY_GIT.exec(subject);
  if (!match) {
    return BY_A_FORGE.test(subject) ? "topic" : BY_HAND.test(subject) ? "pull" : "unknown";
  }
  const [, isRemote, named, target] = match;
  const source = isRemote ? named.slice(named.indexOf("/") + 1) : named;
  if (source === target || source === branch) return "pull";
  return TRUNK.test(source) && (target === undefined || target !== branch) ? "pull" : "topic";
}
