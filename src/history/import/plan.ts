// Decides which commits a run reads.
import { StrataError } from "../../base/errors.ts";
import { count, didYouMean } from "../../base/wording.ts";
import { formatOfName } from "../../formats/read/format.ts";
import type { Repository } from "../../git/repository.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { continueIdentity, otherSourceError } from "../identity.ts";
import { FILE_COLUMN, fold } from "../names.ts";
import {
  type Bookmark,
  hasCommit,
  type Identity,
  type Settings,
  type StoredNamespace,
} from "../namespace.ts";
import type { ImportOptions } from "../options.ts";
import { checkContinues, mindTheCuts, short } from "./continuity.ts";
import { leftOutBy, namedCommits, resolveNames, withoutSteps } from "./select.ts";
import {
  type Listing,
  type ListOptions,
  listSteps,
  pathspecOf,
  type Step,
  stepsOf,
} from "./steps.ts";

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
  source: Source,
  stored: StoredNamespace | undefined,
  options: ImportOptions,
): Promise<Plan> {
  const { repository, path } = source;
  const previous = stored?.settings;
  const checkSource = (paths: string[]): void => {
    if (previous && !paths.includes(previous.file!)) {
      throw otherSourceError(stored.name, previous, path);
    }
  };
  if (!(options.follow && previous?.kind === "file")) checkSource([path]);
  const identity = continueIdentity(connection, stored, options);
  if (stored) await checkContinues(repository, stored);
  const base =
    stored?.last && previous && previous.kind !== "file" && canResumeFiles(identity, options)
      ? await repository.resolve(stored.last.hash, "tree")
      : undefined;
  const planner = new Planner(connection, source, stored, options);
  const listing = await planner.listNewSteps(base);
  checkSource(listing.paths);
  const settings = { kind: listing.kind, file: path, identity, bookmark: planner.bookmark };
  return { settings, startsWhole: base === undefined, ...await planner.choose(listing) };
}

class Planner {
  readonly bookmark: Bookmark;
  readonly #walk: ListOptions;

  constructor(
    readonly connection: Connection,
    readonly source: Source,
    readonly stored: StoredNamespace | undefined,
    readonly options: ImportOptions,
  ) {
    this.bookmark = { ...stored?.settings?.bookmark };
    const { firstParent, follow } = options;
    this.#walk = { kind: stored?.settings?.kind, firstParent, follow };
  }

  async listNewSteps(base: string | undefined): Promise<Listing> {
    const { source: { repository, path }, options } = this;
    const last = this.stored?.last?.hash;
    // A rename may lie among commits that were passed while looking for the old name.
    const head = this.stored?.settings?.file === path ? this.bookmark.head : undefined;
    const exclude = [last, head].filter((hash) => hash !== undefined);
    let listing = await listSteps(repository, path, { ...this.#walk, exclude, base });
    if (last && listing.steps.length === 0) listing = await this.#returnToOld(listing, last, base);
    if (listing.kind === "folder") keepDataFiles(listing.steps, options);
    if (!last && listing.steps.every(({ reads }) => reads.length === 0)) {
      throw await noHistoryError(repository, path, options);
    }
    const end = listing.steps.at(-1);
    if (listing.kind === "file" && end?.reads.length === 0) {
      options.note?.(
        `${path} is gone since ${
          short(end.commit.hash)
        }. If it was renamed, give its new name and --follow.`,
      );
    }
    return listing;
  }

  async choose({ kind, steps }: Listing): Promise<Pick<Plan, "steps" | "passedOver">> {
    const { source: { repository, path }, options, bookmark } = this;
    const last = this.stored?.last;
    const isLeftOut = leftOutBy(steps, options, await this.#resolveNames(steps));
    const untouched = await mindTheCuts(repository, steps, last, bookmark, options.note);
    const isOneFile = kind === "file";
    const isDropped = (step: Step, i: number): boolean =>
      isLeftOut(step, i) || isOneFile && step.reads.length === 0 ||
      untouched.has(step.commit.hash) || this.#isStored(step.commit.hash);
    const kept = withoutSteps(steps, isOneFile, isDropped);
    if (last || kept.length > 0) return { steps: kept, passedOver: steps.filter(isLeftOut).length };
    throw new StrataError(
      `The options leave out every commit of ${path}, so nothing was imported.`,
    );
  }

  /**
   * A merge can take the file back to a version that is stored already. Git lists no new commit for
   * that, so the head stands in for one.
   */
  async #returnToOld(empty: Listing, last: string, base: string | undefined): Promise<Listing> {
    const { repository, path } = this.source;
    const pathspec = pathspecOf(path, empty.kind);
    const query = { tip: repository.head, firstParent: this.options.firstParent, limit: 1 };
    const [origin] = await repository.commits({ ...query, pathspec });
    if (!origin || origin.hash === last || !this.#isStored(origin.hash)) return empty;
    const listing = await stepsOf(repository, path, await repository.commits(query), {
      kind: empty.kind,
      base,
    });
    return listing.steps[0].reads.some(({ blob }) => blob !== this.bookmark.blob) ? listing : empty;
  }

  async #resolveNames(steps: Step[]): Promise<Map<string, string>> {
    const { source: { repository, path }, bookmark } = this;
    const names = namedCommits(this.options);
    if (names.length === 0) return new Map();
    const hashesOf = (steps: Step[]): string[] => steps.map(({ commit }) => commit.hash);
    const all = async (): Promise<string[]> => {
      const listed = hashesOf((await listSteps(repository, path, this.#walk)).steps);
      const sql = "select hash from commits where namespace = ?";
      const stored = this.stored ? this.connection.column<string>(sql, [this.stored.id]) : [];
      return [...new Set(listed.concat(stored))];
    };
    const near = new Set(hashesOf(steps).concat(bookmark.named ?? []));
    const hashes = await resolveNames(repository, names, { near, all }, path);
    bookmark.named = [...new Set([...bookmark.named ?? [], ...hashes.values()])];
    return hashes;
  }

  #isStored(hash: string): boolean {
    return this.stored !== undefined && hasCommit(this.connection, this.stored.id, hash);
  }
}

/** Whether the database alone tells which records each unchanged file holds. */
function canResumeFiles({ ids, ignore }: Identity, options: ImportOptions): boolean {
  return ids.length > 0 && !options.ignoreDuplicateIds && !ignore.map(fold).includes(FILE_COLUMN);
}

/** A folder may also hold a README and the like. A glob takes all that it matches. */
function keepDataFiles(steps: Step[], options: ImportOptions): void {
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
