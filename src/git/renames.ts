// Git records no renames. They are inferred from a file that went and one that came.
import { type FileChange, fileChanges } from "./changes.ts";
import { git } from "./process.ts";
import { literalPath, type Repository } from "./repository.ts";

export interface Rename {
  from: string;
  to: string;
  /** The contents are not alike, so only the names speak for it. */
  isGuess: boolean;
}

/** More would not fit on a command line everywhere. */
const MOST_COMPARED = 200;

/** The rename between two trees that has `path` as its old or new name. */
export async function findRename(
  repository: Repository,
  trees: readonly [string, string],
  path: string,
): Promise<Rename | undefined> {
  const [changes] = await fileChanges(repository, [trees], [literalPath("")]);
  const went = changes.filter(({ blob }) => blob === null);
  const came = changes.filter(({ oldBlob }) => oldBlob === null);
  const own = went.concat(came).find((change) => change.path === path);
  if (!own) return undefined;
  const [peers, others] = own.blob === null ? [went, came] : [came, went];
  const content = ({ blob, oldBlob }: FileChange): string | null => blob ?? oldBlob;
  const sharing = (part: (path: string) => string, list: FileChange[]): FileChange[] =>
    list.filter((change) => part(change.path) === part(path));
  const likeliestFirst = [
    ...new Set([...sharing(nameOf, others), ...sharing(extensionOf, others), ...others]),
  ];
  const alike = likeliestFirst.find((other) => content(other) === content(own)) ??
    await mostAlike(repository, trees, own, likeliestFirst.slice(0, MOST_COMPARED));
  // A scrape may change all of a file in the commit that moves it.
  const [guess] = [nameOf, extensionOf].flatMap((part) =>
    sharing(part, peers).length === 1 && sharing(part, others).length === 1
      ? sharing(part, others)
      : []
  );
  const other = (alike ?? guess)?.path;
  if (other === undefined) return undefined;
  const [from, to] = own.blob === null ? [path, other] : [other, path];
  return { from, to, isGuess: !alike };
}

async function mostAlike(
  repository: Repository,
  trees: readonly [string, string],
  own: FileChange,
  others: FileChange[],
): Promise<FileChange | undefined> {
  if (others.length === 0) return undefined;
  const paths = [own, ...others].map(({ path }) => literalPath(path));
  // With -B, a file that left a link in its place counts as gone.
  const args = ["diff-tree", "-r", "-z", "-B", "-M", "--name-status", ...trees, "--", ...paths];
  // A copy that lacks the contents cannot compare them.
  const output = await git(repository.folder, args).catch(() => "");
  for (const [, from, to] of output.matchAll(/(?<=^|\0)[RC]\d+\0([^\0]*)\0([^\0]*)\0/g)) {
    if (from !== own.path && to !== own.path) continue;
    return others.find(({ path }) => path === from || path === to);
  }
}

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function extensionOf(path: string): string {
  return /\.[^./]*$/.exec(path)?.[0].toLowerCase() ?? "";
}
