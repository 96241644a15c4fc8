// What a database remembers about each history in it.
import { StrataError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { columnNames, findObject } from "../tables/introspect.ts";
import { type Decisions, inEffect } from "./settings/decisions.ts";

/** Raise this, and migrate, when a change makes older releases misread the tables. */
const FORMAT_VERSION = 2;

/** The decisions that a history was imported with. */
export type Identity = Decisions & { ids: readonly string[] };

/** How the decisions came about. */
export interface Origin {
  surveyed?: boolean;
  /** The option whose code a rerun must be given again. */
  needsCode?: "convert" | "exec";
  /** Format 1 kept only some of the decisions, and not whether there was code. */
  isPartial?: boolean;
}

export type SourceKind = "file" | "folder" | "glob" | "snapshot";

/** Where the last run stopped. */
export interface Bookmark {
  /** The tables and views compare numbers as numbers. If not, even a run with no commits writes. */
  hasNumberTypes?: boolean;
  /** The branch's head when a run last reached it. */
  head?: string;
  /** A single file's newest stored content. */
  blob?: string;
  /** Where records have been found inside a single file, oldest first; "" is its top. */
  paths?: string[];
  /** Names that the file had before --follow found its present one. */
  formerFiles?: string[];
  /** Commits that --skip, --start-at or --start-after named. */
  named?: string[];
  /** The history begins where a shallow clone was cut. */
  beginsAtCut?: boolean;
  /** The ids' names as they are hashed: those of the first record, whatever they became. */
  hashedIds?: string[];
  /** With `versionPerFile`: the files have times in their names, so any without is no version. */
  hasTimedNames?: boolean;
  /** With `versionBy`: the last git commit that is wholly stored, and its newest date's rows. */
  dated?: { commit?: string; digest: string };
  /** The last snapshot was passed over for losing most records. */
  wasDip?: boolean;
}

export interface Settings {
  kind: SourceKind;
  /** From the top of the repository. */
  file: string | null;
  identity: Identity;
  origin: Origin;
  bookmark: Bookmark;
}

export interface StoredNamespace {
  id: number;
  name: string;
  /** Absent in a database that git-history made. */
  settings?: Settings;
  last?: { id: number; hash: string; at: string };
}

/** A Database, or its connection. */
export type HistoryDatabase = Connection | { readonly connection: Connection };

export function connectionOf(database: HistoryDatabase): Connection {
  return "connection" in database ? database.connection : database;
}

/** Whether a version is one file, and not the sum of many. */
export function isOneFile(kind: SourceKind, { versionPerFile }: Decisions): boolean {
  return kind === "file" || kind === "snapshot" || versionPerFile === true;
}

export function findNamespace(connection: Connection, name: string): StoredNamespace | undefined {
  if (!columnNames(connection, "namespaces").includes("name")) return undefined;
  const id = connection.value<number>("select id from namespaces where name = ?", [name]);
  if (id === undefined) return undefined;
  const settings = loadSettings(connection, id);
  if (!columnNames(connection, "commits").includes("commit_at")) return { id, name };
  // The + keeps SQLite from sorting the namespace's whole index to find the last row.
  const last = connection.get<StoredNamespace["last"]>(
    "select id, hash, commit_at as at from commits where +namespace = ? order by id desc limit 1",
    [id],
  );
  return { id, name, settings, last };
}

function loadSettings(connection: Connection, namespace: number): Settings | undefined {
  if (!findObject(connection, "_strata")) return undefined;
  const row = connection.get("select * from _strata where namespace = ?", [namespace]);
  if (!row) return undefined;
  if (row.format !== 1 && row.format !== FORMAT_VERSION) {
    throw new StrataError(
      `${connection.path} holds history format ${row.format}, which a newer strata wrote. ` +
        `This one reads up to format ${FORMAT_VERSION}: upgrade strata.`,
    );
  }
  const { origin = {}, ...decisions } = JSON.parse(row.options as string);
  const settings = {
    kind: row.kind as SourceKind,
    file: row.file as string | null,
    identity: { ids: [], ...decisions },
    origin,
    bookmark: JSON.parse(row.bookmark as string),
  };
  return row.format === 1 ? fromFormat1(settings) : settings;
}

/** The tables are the same, and the next run that writes stores the settings as format 2. */
function fromFormat1({ identity, bookmark, ...rest }: Settings): Settings {
  const types = (identity.types as unknown as string[]).map((pair) => pair.split(/ (?=\w+$)/));
  return {
    ...rest,
    identity: { ...identity, types: types as unknown as Identity["types"] },
    origin: { isPartial: true },
    bookmark: { ...bookmark, hashedIds: [...identity.ids] },
  };
}

export function saveSettings(connection: Connection, namespace: number, settings: Settings): void {
  const { kind, file, identity, origin, bookmark } = settings;
  const options = JSON.stringify({ ...inEffect(identity), origin });
  connection.run(
    `insert or replace into _strata (namespace, format, kind, file, options, bookmark)
     values (?, ?, ?, ?, ?, ?)`,
    [namespace, FORMAT_VERSION, kind, file, options, JSON.stringify(bookmark)],
  );
}

/** The names of the histories that strata has written or carried on. */
export function namespaceNames(connection: Connection): string[] {
  if (!findObject(connection, "_strata")) return [];
  return connection.column<string>(
    "select name from namespaces join _strata on namespace = id order by id",
  );
}

/** Whether the namespace has cells that git-history altered. */
export function hasCorrections(connection: Connection, namespace: number): boolean {
  const sql = "select 1 from _strata_corrections where namespace = ? limit 1";
  if (!findObject(connection, "_strata_corrections")) return false;
  return connection.value(sql, [namespace]) === 1;
}

export function hasCommit(connection: Connection, namespace: number, hash: string): boolean {
  const sql = "select 1 from commits where namespace = ? and hash = ?";
  return connection.value(sql, [namespace, hash]) !== undefined;
}
