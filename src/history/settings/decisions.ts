// What a survey decides, a config file holds and a database remembers. Each has an explicit option.
import type { ReadOptions } from "../../formats/read/reader.ts";

/** Which commits are read. */
export interface CommitDecisions {
  /** A folder, or whatever `git clone` takes. Default: the repository that the file is in. */
  repo?: string;
  /** Default: the checked-out one. */
  branch?: string;
  /** The first commit to read. */
  startAt?: string;
  /** Read only the commits after this one. */
  startAfter?: string;
  /** Commits to leave out. */
  skip?: readonly string[];
  /** Follow the file through renames. */
  follow?: boolean;
  /** Leave out the commits of merged branches. */
  firstParent?: boolean;
}

/** What a version is, and which versions count. */
export interface VersionDecisions {
  /** Each new file in the folder is a version, at the time in its name. */
  versionPerFile?: boolean;
  /** Each date or time in this column of a growing file is a version. */
  versionBy?: string;
  /** Treat a version that cannot be read as a failed scrape, and go on. */
  skipErrors?: boolean;
  /** As `skipErrors`, and also for a version that loses most records, if they come straight back. */
  skipBadScrapes?: boolean;
  /** Commits that are right, though they lose most records. */
  accept?: readonly string[];
}

/** How a version's bytes become records. */
export interface ReadingDecisions extends
  Omit<
    ReadOptions,
    "name" | "findPath" | "note" | "live" | "doubtHeader" | "blankLines" | "series"
  > {
  /** Other places where versions have held the records, after `path`; `.` is the file's top. */
  alsoAt?: readonly string[];
}

/** What an item is, and what counts as a change to it. */
export interface ItemDecisions {
  /** The columns that identify an item; `a.b` reaches into a nested value. */
  ids?: readonly string[];
  /** A record's whole content is its identity. Noise and ignored columns do not count. */
  idFromContent?: boolean;
  /** Ids that differ only in letter case, outer spaces, leading zeros or footnote marks are one id. */
  looseIds?: boolean;
  /** A record that lacks an id is kept, with its content as its identity. */
  keepMissingIds?: boolean;
  /** Identical records count once. */
  mergeTwins?: boolean;
  /** Of two records with one id, keep the first. */
  ignoreDuplicateIds?: boolean;
  /** An id that leaves and comes back is a new item. */
  reappearAsNew?: boolean;
  /** Columns that make no version by themselves, but are stored with those that others make. */
  noise?: readonly string[];
  /** Columns to leave out. */
  ignore?: readonly string[];
  /** Old and new names of columns. Each applies, in order, to records with only the old one. */
  renames?: readonly Rename[];
  /** Find further renames by the columns' values. */
  findRenames?: boolean;
  /** Columns of text whose values become numbers wherever that alters nothing. */
  numbers?: readonly string[];
}

/** What the version rows hold. */
export interface RowDecisions {
  /** Columns to store in every version row, changed or not. */
  always?: readonly string[];
  /** Store every column in every version row. */
  fullVersions?: boolean;
}

export type Rename = readonly [old: string, now: string];

/** Everything about a history that is data, and not code. */
export interface Decisions
  extends CommitDecisions, VersionDecisions, ReadingDecisions, ItemDecisions, RowDecisions {}

/** The stages of an import, each with its part of the decisions. */
export interface Stages {
  commits: CommitDecisions;
  versions: VersionDecisions;
  reading: ReadingDecisions;
  items: ItemDecisions;
  rows: RowDecisions;
}

/**
 * Every decision, in the order in which they are spelled out. A fixed one says what the stored
 * items and versions mean, so it cannot change between runs.
 */
const DECISIONS: { [Stage in keyof Stages]: Record<keyof Stages[Stage], "fixed" | "free"> } = {
  commits: {
    repo: "free",
    branch: "free",
    startAt: "free",
    startAfter: "free",
    skip: "free",
    follow: "free",
    firstParent: "fixed",
  },
  reading: {
    format: "free",
    encoding: "free",
    delimiter: "free",
    quotechar: "free",
    escapechar: "free",
    decimal: "free",
    sniff: "free",
    noHeaders: "free",
    skipRows: "free",
    emptyNull: "fixed",
    stopAfter: "free",
    member: "free",
    sheet: "free",
    path: "free",
    alsoAt: "free",
    records: "fixed",
    pairs: "fixed",
    flatten: "fixed",
    types: "fixed",
  },
  items: {
    ids: "fixed",
    idFromContent: "fixed",
    looseIds: "fixed",
    reappearAsNew: "fixed",
    noise: "fixed",
    ignore: "fixed",
    numbers: "fixed",
    renames: "free",
    findRenames: "free",
    keepMissingIds: "free",
    mergeTwins: "free",
    ignoreDuplicateIds: "free",
  },
  versions: {
    versionPerFile: "fixed",
    versionBy: "fixed",
    skipErrors: "free",
    skipBadScrapes: "free",
    accept: "free",
  },
  rows: { always: "free", fullVersions: "fixed" },
};

type Key = keyof Decisions;

const ALL = Object.values(DECISIONS).flatMap((stage) => Object.entries(stage)) as [Key, string][];

/** A decision that is given settles these too, so an older one must not linger beside it. */
const DISPLACES: Partial<Record<Key, Key[]>> = {
  ids: ["idFromContent"],
  idFromContent: ["ids", "looseIds", "keepMissingIds"],
  path: ["alsoAt"],
  versionBy: ["versionPerFile"],
  versionPerFile: ["versionBy"],
  startAt: ["startAfter"],
  startAfter: ["startAt"],
};

function pick(decisions: Decisions, keys: Key[], isKept: (value: unknown) => boolean): Decisions {
  return Object.fromEntries(keys.map((key) => [key, decisions[key]]).filter(([, v]) => isKept(v)));
}

/** The decisions among some options. `false` and `[]` are decisions too. */
export function decisionsIn(options: Decisions): Decisions {
  return pick(options, ALL.map(([key]) => key), (value) => value !== undefined);
}

/** Those that differ from doing nothing; with `only`, just the fixed ones. */
export function inEffect(decisions: Decisions, only?: "fixed"): Decisions {
  const keys = ALL.filter(([, kind]) => kind === (only ?? kind)).map(([key]) => key);
  return pick(
    decisions,
    keys,
    (value) => Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false,
  );
}

export function partOf<Stage extends keyof Stages>(
  decisions: Decisions,
  stage: Stage,
): Stages[Stage] {
  return pick(decisions, Object.keys(DECISIONS[stage]) as Key[], (value) => value !== undefined);
}

/** Each layer beats those before it. */
export function overlaid(...layers: (Decisions | undefined)[]): Decisions {
  const result: Decisions = {};
  for (const layer of layers.map((each) => decisionsIn(each ?? {}))) {
    for (const key of Object.keys(inEffect(layer)) as Key[]) {
      if (JSON.stringify(layer[key]) === JSON.stringify(result[key])) continue;
      for (const other of DISPLACES[key] ?? []) delete result[other];
    }
    Object.assign(result, layer);
  }
  return result;
}

/** A survey sees only a sample. These deal with what it missed, and each reports what it does. */
export function withSafeguards(decisions: Decisions): Decisions {
  const hasIds = Boolean(decisions.ids?.length);
  const forIds = { keepMissingIds: hasIds, mergeTwins: hasIds, ignoreDuplicateIds: hasIds };
  return overlaid(inEffect({ ...forIds, findRenames: true, skipBadScrapes: true }), decisions);
}

/** With no id, a file that is one object or one text is the item. */
export function isOneItem({ ids, idFromContent, records, format }: Decisions): boolean {
  return !ids?.length && !idFromContent && (records === "object" || format === "text");
}

/** Whether records are followed from version to version, and not just stored. */
export function hasItems(decisions: Decisions): boolean {
  return Boolean(decisions.ids?.length || decisions.idFromContent) || isOneItem(decisions);
}

/** Whether an item's id columns can differ between its versions. */
export function idsVary({ looseIds }: Decisions): boolean {
  return looseIds ?? false;
}
