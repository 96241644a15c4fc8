import { StrataError } from "../../base/errors.ts";
import { didYouMean, shellWord } from "../../base/wording.ts";
import { normalize } from "../../git/locate.ts";
import type { Repository } from "../../git/repository.ts";

/** Why no commit holds data at `path`. */
export async function noHistoryError(
  repository: Repository,
  path: string,
  branch: string | undefined,
): Promise<StrataError> {
  const pointer = path === "" ? undefined : await repository.pointerOn(path);
  if (pointer) return new StrataError(aboutPointer(pointer, path.slice(pointer.path.length)));
  const files = await repository.files();
  const name = (file: string): string => file.slice(file.lastIndexOf("/") + 1);
  const elsewhere = files.find((file) => name(file) === name(path));
  const hint = elsewhere ? ` Did you mean "${elsewhere}"?` : didYouMean(path, files);
  return new StrataError(
    `${path || "."} has no history on ${branch ?? "the checked-out branch"}: no commit holds it.` +
      (hint || " Commit it first, or name another --branch or --repo."),
  );
}

function aboutPointer({ path, target }: { path: string; target?: string }, rest: string): string {
  if (target === undefined) {
    return `${path} is a submodule, with a history of its own. Name its repository with --repo.`;
  }
  const fromTop = normalize(`${path}/../${target}${rest}`);
  const advice = target.startsWith("/") || fromTop.startsWith("..")
    ? "That is outside the repository, so git holds none of its content."
    : `Give ${shellWord(fromTop)}, from the top of the repository, as FILE.`;
  return `${path} is a symbolic link to ${target}. ${advice}`;
}
