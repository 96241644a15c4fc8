// Whether the branch carries on from what is stored, and what a shallow clone hides.
import type { Note, StrataError } from "../../base/errors.ts";
import type { Repository } from "../../git/repository.ts";
import type { Bookmark, StoredNamespace } from "../namespace.ts";
import { OutdatedError } from "../options.ts";
import type { Step } from "./steps.ts";

const FETCH_ALL = "Get the whole history with git fetch --unshallow (on GitHub Actions, " +
  "give actions/checkout fetch-depth: 0)";

export function short(hash: string): string {
  return hash.slice(0, 7);
}

export function rewrittenError(hash: string, repository: Repository): StrataError {
  const shallow = repository.isShallow ? `\nThis clone is shallow. ${FETCH_ALL}.` : "";
  return new OutdatedError(
    "the branch was rewritten",
    `The stored commit ${short(hash)} is not on this branch: the branch was rewritten, or this ` +
      `is another branch or repository. Start the history again with --rebuild.${shallow}`,
  );
}

export async function checkContinues(
  repository: Repository,
  { last, settings }: StoredNamespace,
): Promise<void> {
  if (!last || await repository.contains(last.hash)) return;
  // A shallow clone may simply begin after the last stored commit.
  for (const { hash, hidden } of await repository.cuts()) {
    if (hidden.includes(last.hash) || await repository.timeOf(hash) >= Date.parse(last.at)) return;
    if (settings?.bookmark.head && [hash, ...hidden].includes(settings.bookmark.head)) return;
  }
  throw rewrittenError(last.hash, repository);
}

/** The newest commit of the branch that earlier runs have seen. */
export async function resumePoint(
  repository: Repository,
  stored: StoredNamespace | undefined,
  path: string,
): Promise<string | undefined> {
  const last = stored?.last?.hash;
  // A rename may lie among commits that were passed while looking for the old name.
  const head = stored?.settings?.file === path ? stored.settings.bookmark.head : undefined;
  if (last === undefined || head === undefined || head === last) return last;
  // A run that was cut short has stored commits past the head of the run before it.
  const isNewer = await repository.contains(head) &&
    (await repository.contains(last, head) || !await repository.contains(last));
  return isNewer ? head : last;
}

/**
 * Warn of what a shallow clone hides, and return the steps to leave out: the one at the cut seems
 * to add every file, even one that it did not touch.
 */
export async function mindTheCuts(
  repository: Repository,
  steps: Step[],
  last: StoredNamespace["last"],
  bookmark: Bookmark,
  note?: Note,
): Promise<Set<Step>> {
  const untouched = new Set<Step>();
  if (bookmark.beginsAtCut && !repository.isShallow) {
    note?.("this history was begun in a shallow clone. --rebuild adds the commits before that.");
    bookmark.beginsAtCut = undefined;
  }
  for (const { hash, hidden } of await repository.cuts()) {
    const step = steps.find(({ commit }) => commit.hash === hash);
    if (!step) continue;
    if (bookmark.blob && step.reads[0]?.blob === bookmark.blob) untouched.add(step);
    if (!last) {
      bookmark.beginsAtCut = true;
      note?.(
        `this is a shallow clone, which hides the commits before ${short(hash)}. ${FETCH_ALL}.`,
      );
    } else if (!hidden.some((parent) => parent === last.hash || parent === bookmark.head)) {
      note?.(
        `this is a shallow clone, which hides the commits between ${short(last.hash)} and ` +
          `${
            short(hash)
          }; any changes in them are merged into one. ${FETCH_ALL}; --rebuild then fills the gap.`,
      );
    }
  }
  return untouched;
}
