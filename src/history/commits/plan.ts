// Decides which commits a run reads.
import { StrataError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import { formatOfName } from "../../formats/read/format.ts";
import type { Repository } from "../../git/repository.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { type Bookmark, hasCommit, type SourceKind, type StoredNamespace } from "../namespace.ts";
import { otherSourceError } from "../settings/carry-on.ts";
import type { CommitSettings } from "../settings/settle.ts";
import { checkContinues, mindTheCuts, resumePoint, short } from "./continuity.ts";
import { pathspecOf } from "./line/walk.ts";
import { noHistoryError } from "./no-history.ts";
import { leftOutBy, namedCommits, resolveNames, withoutSteps } from "./select.ts";
import { type FileRead, type Listing, type ListOptions, listSteps, type Step } from "./steps.ts";

export interface PlanOptions extends CommitSettings {
  /** In a folder, whatever its extension. */
  readsAnyFile: boolean;
  /** The database alone tells which records each unchanged file holds. */
  canResumeFiles: boolean;
}

export interface Plan {
  kind: SourceKind;
  /** Its newest name. */
  file: string;
  bookmark: Bookmark;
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
  options: PlanOptions,
): Promise<Plan> {
  const { repository, path } = source;
  const previous = stored?.settings;
  const checkSource = (paths: string[]): void => {
    if (previous && !paths.includes(previous.file!)) {
      throw otherSourceError(stored.name, previous, path);
    }
  };
  if (!(options.follow && previous?.kind === "file")) checkSource([path]);
  else if (path !== previous.file && previous.bookmark.formerFiles?.includes(path)) {
    return planImport(connection, { repository, path: previous.file! }, stored, options);
  }
  if (stored) await checkContinues(repository, stored);
  const base = stored?.last && previous && previous.kind !== "file" && options.canResumeFiles
    ? await repository.resolve(stored.last.hash, "tree")
    : undefined;
  const planner = new Planner(connection, source, stored, options);
  const listing = await planner.listNewSteps(base);
  checkSource(listing.paths);
  const place = { kind: listing.kind, file: listing.paths[0], bookmark: planner.bookmark };
  return { ...place, startsWhole: base === undefined, ...await planner.choose(listing) };
}

class Planner {
  readonly bookmark: Bookmark;
  readonly #walk: ListOptions;

  constructor(
    readonly connection: Connection,
    readonly source: Source,
    readonly stored: StoredNamespace | undefined,
    readonly options: PlanOptions,
  ) {
    this.bookmark = { ...stored?.settings?.bookmark };
    const { firstParent, follow } = options;
    this.#walk = { kind: stored?.settings?.kind, firstParent, follow };
  }

  async listNewSteps(base: string | undefined): Promise<Listing> {
    const { source: { repository, path }, options } = this;
    const start = options.startAt ?? options.startAfter;
    const after = await resumePoint(repository, this.stored, path);
    const through = start === undefined ? undefined : await repository.resolve(start, "commit");
    const listing = await listSteps(repository, path, { ...this.#walk, after, through, base });
    const { kind, paths: [name, ...formerNames], folded, movedTo } = listing;
    if (kind === "folder") listing.steps = withDataFiles(listing.steps, options);
    if (!this.stored?.last && listing.steps.every(({ reads }) => reads.length === 0)) {
      throw await noHistoryError(repository, path, options.branch);
    }
    if (formerNames.length > 0) {
      this.bookmark.formerFiles = [
        ...new Set([...this.bookmark.formerFiles ?? [], ...formerNames]),
      ];
    }
    const end = listing.steps.at(-1);
    if (kind === "file" && end?.reads.length === 0) {
      const advice = movedTo === undefined
        ? "If it was renamed, give its new name and --follow."
        : `It seems to be ${movedTo} from there on: add --follow.`;
      options.note(`${name} is gone since ${short(end.commit.hash)}. ${advice}`);
    }
    for (const { from, to, hash } of listing.guesses) {
      options.note(
        `took ${from} for the earlier name of ${to}, since ${short(hash)} swapped them. ` +
          `If it is another file, add --rebuild --start-at ${short(hash)}`,
      );
    }
    if (folded > 0) {
      options.note(`${count(folded, "commit")} of merged branches will show only in the merges.`);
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
      untouched.has(step) || this.#isStored(step);
    const kept = withoutSteps(steps, isOneFile, isDropped);
    if (last || kept.length > 0) return { steps: kept, passedOver: steps.filter(isLeftOut).length };
    throw new StrataError(
      `The options leave out every commit of ${path}, so nothing was imported.`,
    );
  }

  async #resolveNames(steps: Step[]): Promise<Map<string, string>> {
    const { source: { repository, path }, bookmark } = this;
    const names = namedCommits(this.options);
    if (names.length === 0) return new Map();
    const hashesOf = (steps: Step[]): string[] => steps.map(({ commit }) => commit.hash);
    const all = async (name: string): Promise<string[]> => {
      const { kind, steps, paths } = await listSteps(repository, path, this.#walk);
      const sql = "select hash from commits where namespace = ?";
      const stored = this.stored ? this.connection.column<string>(sql, [this.stored.id]) : [];
      // To skip a commit that only shows in its merge is no mistake.
      const merged = this.options.skip?.includes(name)
        ? await repository.changing(paths.map((each) => pathspecOf(each, kind)))
        : [];
      return [...new Set([...hashesOf(steps), ...stored, ...merged])];
    };
    const near = new Set(hashesOf(steps).concat(bookmark.named ?? []));
    const hashes = await resolveNames(repository, names, { near, all }, path);
    bookmark.named = [...new Set([...bookmark.named ?? [], ...hashes.values()])];
    return hashes;
  }

  #isStored(step: Step): boolean {
    const { connection, stored } = this;
    return stored !== undefined && hasCommit(connection, stored.id, step.commit.hash);
  }
}

/** A folder may also hold a README and the like. A glob takes all that it matches. */
function withDataFiles(steps: Step[], options: PlanOptions): Step[] {
  const others = new Set<string>();
  const isData = ({ path }: FileRead): boolean => {
    if (/(^|\/)(\.[^/]*|readme(\.\w+)?)$/i.test(path)) return false;
    if (options.readsAnyFile || formatOfName(path)) return true;
    others.add(path);
    return false;
  };
  const kept = steps.map(({ commit, reads }) => ({ commit, reads: reads.filter(isData) }));
  if (others.size > 0) {
    options.note(
      `passed over ${count(others.size, "file")} with no data file's extension, such as ` +
        `${[...others][0]}; --format or a glob reads them`,
    );
  }
  return kept;
}
