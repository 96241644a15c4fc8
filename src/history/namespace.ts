// What a database remembers about each history in it.
import { StrataError } from "../base/errors.ts";
import type { Connection } from "../sqlite/connection.ts";
import { columnNames, findObject } from "../tables/introspect.ts";

/** Raise this, and migrate, when a change makes older releases misread the tables. */
const FORMAT_VERSION = 1;

/** The options that decide what an item and a version are. They cannot change between runs. */
export interface Identity {
  ids: string[];
  ignore: string[];
  reappearAsNew: boolean;
  fullVersions: boolean;
  firstParent: boolean;
  flatten: boolean;
  /** `column type` pairs. */
  types: string[];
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
}

export interface Settings {
  kind: SourceKind;
  /** From the top of the repository. */
  file: string | null;
  identity: Identity;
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

export function isOneFile({ kind }: Pick<Settings, "kind">): boolean {
  return kind === "file" || kind === "snapshot";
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
  if (row.format !== FORMAT_VERSION) {
    throw new StrataError(
      `${connection.path} holds history format ${row.format}, which a newer strata wrote. ` +
        `This one reads format ${FORMAT_VERSION}: upgrade strata.`,
    );
  }
  return {
    kind: row.kind as SourceKind,
    file: row.file as string | null,
    identity: JSON.parse(row.options as string),
    bookmark: JSON.parse(row.bookmark as string),
  };
}

export function saveSettings(connection: Connection, namespace: number, settings: Settings): void {
  const { kind, file, identity, bookmark } = settings;
  connection.run(
    `insert or replace into _strata (namespace, format, kind, file, options, bookmark)
     values (?, ?, ?, ?, ?, ?)`,
    [namespace, FORMAT_VERSION, kind, file, JSON.stringify(identity), JSON.stringify(bookmark)],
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
