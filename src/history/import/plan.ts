// Decides which commits a run reads.
import { StrataError } from "../../base/errors.ts";
import { count, didYouMean } from "../../base/wording.ts";
import { formatOfName } from "../../formats/read/format.ts";
import type { Repository } from "../../git/repository.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { continueIdentity, identityOf, otherSourceError } from "../identity.ts";
import { FILE_COLUMN, fold } from "../names.ts";
import { hasCommit, type Identity, type Settings, type StoredNamespace } from "../namespace.ts";
import type { ImportOptions } from "../options.ts";
import { checkContinues, mindTheCuts } from "./continuity.ts";
import { leftOutBy, namedCommits, resolveNames, withoutSteps } from "./select.ts";
import { listSteps, type Step } from "./steps.ts";

export interface Plan {
  settings: Settings;
  steps: Step[];
  /** The first step lists every file, so any other is gone. */
  startsWhole: boolean;
  passedOver: number;
}

export interface Source {
  repository: Repository;
  /** From the top of the repository. */
  path: string;
}

/** @param stored what the run carries on from */
export async function planImport(
  connection: Connection,
  { repository, path }: Source,
  stored: StoredNamespace | undefined,
  options: ImportOptions,
): Promise<Plan> {
  const previous = stored?.settings;
  const last = stored?.last;
  if (previous && previous.file !== path && !(options.follow && previous.kind === "file")) {
    throw otherSourceError(stored.name, previous, path);
  }
  const identity = continueIdentity(connection, stored, identityOf(options));
  const bookmark = { ...previous?.bookmark };
  if (stored) await checkContinues(repository, stored);
  const base = last && previous && previous.kind !== "file" && canResumeFiles(identity, options)
    ? await repository.resolve(last.hash, "tree")
    : undefined;
  const { firstParent, follow } = options;
  const walk = { kind: previous?.kind, firstParent, follow };
  const exclude = [last?.hash, bookmark.head].filter((hash) => hash !== undefined);
  const { kind, steps, paths } = await listSteps(repository, path, { ...walk, exclude, base });
  if (previous && !paths.includes(previous.file!)) {
    throw otherSourceError(stored.name, previous, path);
  }
  if (kind !== "file") keepDataFiles(steps, kind === "folder", options);
  if (!last && steps.every(({ reads }) => reads.length === 0)) {
    throw await noHistoryError(repository, path, options);
  }

  const hashesOf = (steps: Step[]): string[] => steps.map(({ commit }) => commit.hash);
  const hashes = await resolveNames(repository, namedCommits(options), {
    near: new Set([...hashesOf(steps), ...bookmark.named ?? []]),
    all: async () => [
      ...new Set([
        ...hashesOf((await listSteps(repository, path, walk)).steps),
        ...last
          ? connection.column<string>("select hash from commits where namespace = ?", [stored.id])
          : [],
      ]),
    ],
  }, path);
  if (hashes.size > 0) bookmark.named = [...new Set([...bookmark.named ?? [], ...hashes.values()])];

  const isLeftOut = leftOutBy(steps, options, hashes);
  const untouched = await mindTheCuts(repository, steps, last, bookmark, options.note);
  const kept = withoutSteps(
    steps,
    kind === "file",
    (step, i) =>
      isLeftOut(step, i) || kind === "file" && step.reads.length === 0 ||
      untouched.has(step.commit.hash) ||
      last !== undefined && hasCommit(connection, stored!.id, step.commit.hash),
  );
  if (!last && kept.length === 0) {
    throw new StrataError(
      `The options leave out every commit of ${path}, so nothing was imported.`,
    );
  }
  return {
    settings: { kind, file: path, identity, bookmark },
    steps: kept,
    startsWhole: base === undefined,
    passedOver: steps.filter(isLeftOut).length,
  };
}

/** Whether the database alone tells which records each unchanged file holds. */
function canResumeFiles({ ids, ignore }: Identity, options: ImportOptions): boolean {
  return ids.length > 0 && !options.ignoreDuplicateIds && !ignore.map(fold).includes(FILE_COLUMN);
}

/** A folder may also hold a README and the like. A glob takes all that it matches. */
function keepDataFiles(steps: Step[], isFolder: boolean, options: ImportOptions): void {
  if (!isFolder) return;
  const readsAnything = (options.format ?? options.convert ?? options.exec) !== undefined;
  const others = new Set<string>();
  for (const step of steps) {
    step.reads = step.reads.filter(({ path }) => {
      if (/(^|\/)(\.[^/]*|readme(\.\w+)?)$/i.test(path)) return false;
      if (readsAnything || formatOfName(path)) return true;
      others.add(path);
      return false;
    });
  }
  if (others.size === 0) return;
  options.note?.(
    `passed over ${count(others.size, "file")} with no data file's extension, such as ` +
      `${[...others][0]}; --format or a glob reads them`,
  );
}

async function noHistoryError(
  repository: Repository,
  path: string,
  { branch }: ImportOptions,
): Promise<StrataError> {
  const files = await repository.files();
  const name = (file: string): string => file.slice(file.lastIndexOf("/") + 1);
  const elsewhere = files.find((file) => name(file) === name(path));
  const hint = elsewhere ? ` Did you mean "${elsewhere}"?` : didYouMean(path, files);
  return new StrataError(
    `${path || "."} has no history on ${branch ?? "the checked-out branch"}: no commit holds it.` +
      (hint || " Commit it first, or name another --branch or --repo."),
  );
}
