// What the stage of versions hands on, wherever they come from.
import { InputError, StrataError } from "../base/errors.ts";
import type { DataRecord } from "../base/value.ts";
import type { Bookmark } from "./namespace.ts";

/** A git commit, or what stands for one: a snapshot, a file or a date. */
export interface Moment {
  hash: string;
  at: string;
}

export interface Content {
  bytes: Uint8Array;
  /** The file's path, for its extension. */
  name: string | undefined;
  /** The .metadata.json beside a table that `diffable dump` wrote. */
  metadata?: Uint8Array;
}

export interface VersionFile {
  path: string;
  /** Bytes are on loan until the next version is asked for. Null if the file is gone. */
  content: Content | DataRecord[] | InputError | null;
}

export interface Version {
  commit: Moment;
  /** A single file, or else the files that differ from the version before. */
  files: VersionFile[];
  /** It lists every file, so any other is gone. */
  isWhole?: boolean;
  /** It is right, even if it loses most records. */
  isAccepted?: boolean;
  /** What the bookmark holds once this version is stored. */
  mark?: Bookmark;
}

/** One version of a file cannot be imported. */
export class VersionError extends StrataError {
  constructor(readonly commit: Moment, readonly path: string, override readonly cause: Error) {
    const where = `${path || "."} at ${commit.hash.slice(0, 7)} (${commit.at.slice(0, 10)})`;
    super(where + (cause.message.startsWith("not ") ? " is " : ": ") + cause.message);
  }
}

/** The data is sound, but has no place in the history. It is always listed and passed over. */
export class MisplacedError extends InputError {}

/** A version whose bytes are its own. */
export function kept(version: Version): Version {
  const files = version.files.map(({ path, content }) => ({
    path,
    content: content && "bytes" in content ? { ...content, bytes: content.bytes.slice() } : content,
  }));
  return { ...version, files };
}
