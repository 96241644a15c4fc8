// Flags, config, stored decisions and the survey become one read-only value before a run starts.
import { type Note, StrataError, UsageError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { DEFAULT_NAMESPACE, fold } from "../names.ts";
import type { Origin, StoredNamespace } from "../namespace.ts";
import type { Code, DecodeOptions, RecordOptions } from "../options.ts";
import { carriedOn } from "./carry-on.ts";
import {
  type CommitDecisions,
  type Decisions,
  hasItems,
  inEffect,
  isOneItem,
  type ItemDecisions,
  overlaid,
  partOf,
  type RowDecisions,
  type VersionDecisions,
} from "./decisions.ts";

export type CommitSettings = Readonly<CommitDecisions & { note: Note }>;
export type VersionSettings = Readonly<VersionDecisions>;
export type ReadingSettings = Readonly<DecodeOptions>;
export type ItemSettings = Readonly<
  ItemDecisions & { hasItems: boolean; isOneItem: boolean; decimal?: string }
>;
export type RowSettings = Readonly<
  RowDecisions & Pick<ItemSettings, "hasItems" | "reappearAsNew" | "noise"> & {
    debug: boolean;
    /** Keep what each column was called at each commit. */
    keepsNames: boolean;
  }
>;

/** All that a run goes by. Each stage is given only its own part. */
export interface Settled {
  readonly namespace: string;
  readonly rebuild: boolean;
  readonly note: Note;
  /** What the database remembers. */
  readonly decisions: Readonly<Decisions>;
  readonly origin: Readonly<Origin>;
  readonly commits: CommitSettings;
  readonly versions: VersionSettings;
  readonly reading: ReadingSettings;
  readonly items: ItemSettings;
  readonly rows: RowSettings;
}

/** Where decisions come from. */
export interface Sources {
  /** Flags over config. */
  given: RecordOptions;
  /** Whether stored decisions stand in for those that are not given. */
  remembers: boolean;
  surveyed?: Decisions;
}

/** Whether a run that names its file takes what it is not told from the database. */
export function remembers(options: RecordOptions, stored: StoredNamespace | undefined): boolean {
  if (options.rebuild || !stored?.settings) return false;
  return Boolean(options.auto || stored.settings.origin.surveyed);
}

/** @param stored what the namespace holds, even if it is to be rebuilt */
export function settle(
  connection: Connection,
  stored: StoredNamespace | undefined,
  { given, remembers, surveyed }: Sources,
): Settled {
  const remembered = remembers ? stored?.settings : undefined;
  const code = codeIn(given);
  const hasCode = code.convert !== undefined || code.exec !== undefined;
  if (remembered?.origin.needsCode && !hasCode) {
    throw new StrataError(
      `"${stored!.name}" was imported with --${remembered.origin.needsCode}, and code is never ` +
        "stored. Give it again, or keep it in a --config file.",
    );
  }
  if (given.auto && remembered && !hasItems(remembered.identity)) {
    throw new StrataError(
      `"${stored!.name}" was imported with no --id, and a rerun never decides anew. ` +
        "Add --rebuild to survey it and start again.",
    );
  }
  const wanted = checked(overlaid(surveyed, remembered?.identity, given));
  const decisions = carriedOn(connection, given.rebuild ? undefined : stored, wanted);
  const origin: Origin = {
    surveyed: surveyed !== undefined || remembered?.origin.surveyed,
    isPartial: remembered?.origin.isPartial,
    needsCode: !hasCode ? undefined : code.convert === undefined ? "exec" : "convert",
  };
  const run = {
    namespace: given.namespace ?? DEFAULT_NAMESPACE,
    rebuild: given.rebuild ?? false,
    note: notingOnce(given.note),
  };
  return inStages({ ...run, origin }, decisions, code, given.debug ?? false);
}

/** The same run, after it has come upon something that changes its decisions. */
export function resettled(settings: Settled, decisions: Decisions): Settled {
  return inStages(settings, decisions, codeIn(settings.reading), settings.rows.debug);
}

function inStages(
  { namespace, rebuild, note, origin }: Pick<Settled, "namespace" | "rebuild" | "note" | "origin">,
  all: Decisions,
  code: Code,
  debug: boolean,
): Settled {
  const decisions = inEffect(all);
  // HEAD~3 means another commit on another day.
  const { skip, startAt, startAfter } = decisions;
  const lasting = (name?: string): string | undefined =>
    /^[\da-f]{4,}$/i.test(name ?? "") ? name : undefined;
  const named = {
    skip: skip?.filter(lasting),
    startAt: lasting(startAt),
    startAfter: lasting(startAfter),
  };
  const { versionBy, renames, findRenames, reappearAsNew, decimal } = decisions;
  // The date that makes a version is new in every one.
  const noise = [...decisions.noise ?? [], ...versionBy === undefined ? [] : [versionBy]];
  const shared = { hasItems: hasItems(decisions), noise, reappearAsNew };
  const stages = {
    decisions: inEffect({ ...decisions, ...named }),
    commits: { ...partOf(decisions, "commits"), note },
    versions: partOf(decisions, "versions"),
    reading: { ...partOf(decisions, "reading"), ...code, note: notingEachKindOnce(note) },
    items: { ...partOf(decisions, "items"), ...shared, isOneItem: isOneItem(decisions), decimal },
    rows: {
      ...partOf(decisions, "rows"),
      ...shared,
      debug,
      keepsNames: Boolean(renames ?? findRenames),
    },
  };
  Object.values(stages).forEach(Object.freeze);
  return Object.freeze({ namespace, rebuild, note, origin, ...stages });
}

function codeIn({ convert, imports, exec, language, usualLanguage }: Code): Code {
  return { convert, imports, exec, language, usualLanguage };
}

function checked(decisions: Decisions): Decisions {
  const { ids = [], ignore = [], noise = [], ...rest } = decisions;
  const clash = (one: unknown, other: unknown, flags: string): void => {
    if (one && other) throw new UsageError(`Use ${flags}, not both.`);
  };
  clash(rest.startAt !== undefined, rest.startAfter !== undefined, "--start-at or --start-after");
  clash(ids.length, rest.idFromContent, "--id or --id-from-content");
  clash(rest.versionBy, rest.versionPerFile, "--version-by or --version-per-file");
  for (const [columns, what] of [[ignore, "ignored"], [noise, "noise"]] as const) {
    const id = ids.find((id) => columns.map(fold).includes(fold(id)));
    if (id !== undefined) throw new UsageError(`"${id}" cannot be both an --id and ${what}.`);
  }
  const needs = (isMet: unknown, what: string, options: Record<string, unknown>): void => {
    const flag = Object.keys(options).find((flag) => options[flag]);
    if (!isMet && flag) throw new UsageError(`${flag} needs ${what}.`);
  };
  needs(ids.length, "--id", {
    "--loose-ids": rest.looseIds,
    "--keep-missing-ids": rest.keepMissingIds,
  });
  needs(hasItems(decisions), "--id or --id-from-content", {
    "--noise": noise.length,
    "--merge-twins": rest.mergeTwins,
  });
  needs(rest.skipBadScrapes, "--skip-bad-scrapes", { "--accept": rest.accept?.length });
  return { ...decisions, ids: [...new Map(ids.map((id) => [fold(id), id])).values()] };
}

/** A note that holds for many versions is given once. */
function notingOnce(note: Note | undefined): Note {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) note?.(message);
    given.add(message);
  };
}

/** A reader may make the same guess in other words for every version, such as a sheet's name. */
function notingEachKindOnce(note: Note): Note {
  const kinds = new Map<string, string>();
  return (message) => {
    // What users' programs print is passed on whole.
    const kind = message.startsWith("--") ? message : message.replace(/"[^"]*"|\d+/g, "");
    if (!kinds.has(kind)) kinds.set(kind, message);
    note(kinds.get(kind)!);
  };
}
