// How to reach a database file so that it can be read, whatever its permissions are and however
// its last writer ended. The file is only ever opened through SQLite: closing any other handle on
// it would drop the locks that this process holds.
import { statOrNull } from "../base/stat.ts";
import { coreApi } from "./library.ts";
import { cString, PinnedBytes } from "./memory.ts";
import { OpenFlag } from "./symbols.ts";

export interface Location {
  uri: string;
  /** Clear up, once the connection has closed. */
  close(): void;
}

const [READONLY, IOERR, CANTOPEN] = [8, 10, 14];
/** The disk has no room for the index of a WAL. That is no reason to open a database read-only. */
const IOERR_SHMSIZE = 4874;
const SIDE_FILES = ["-journal", "-wal"];
const FIRST_READ = new PinnedBytes(cString("PRAGMA schema_version"));

export function locate(path: string, readonly: boolean): Location {
  const file = path === ":memory:" ? null : statOrNull(path);
  const direct = { uri: fileUri(path) + (readonly ? "?mode=ro" : ""), close(): void {} };
  if (!file?.isFile) return direct;
  // SQLite keeps its side files beside the target of a link.
  const target = Deno.realPathSync(path);
  const sideFiles = SIDE_FILES.filter((suffix) => statOrNull(target + suffix));
  // Reading in WAL mode makes side files, which would inherit the mode and block later writers.
  const isFrozen = file.mode !== null && (file.mode & 0o222) === 0;
  if (isFrozen && sideFiles.length === 0) return immutable(path);
  if (readonly && canRead(path, OpenFlag.readonly)) {
    if (sideFiles.includes("-wal") || !statOrNull(target + "-wal")) return direct;
    // Only a connection that may write removes the side files that our reading has made.
    return { ...direct, close: () => void canRead(path, OpenFlag.readWrite) };
  }
  // This rolls back the half-done work of a writer that was killed.
  if (canRead(path, OpenFlag.readWrite)) return direct;
  return sideFiles.length === 0 ? immutable(path) : privateCopy(target, sideFiles);
}

export function inSharedMemory(name: string): Location {
  return { uri: `file:/${encodeURIComponent(name)}?vfs=memdb`, close(): void {} };
}

function immutable(path: string): Location {
  return { uri: `${fileUri(path)}?mode=ro&immutable=1`, close(): void {} };
}

/** Recovery has to write, so where we may not, it is done on a copy. */
function privateCopy(path: string, sideFiles: string[]): Location {
  const folder = Deno.makeTempDirSync({ prefix: "strata-" });
  const close = (): void => Deno.removeSync(folder, { recursive: true });
  const copy = `${folder}/database`;
  try {
    for (const suffix of ["", ...sideFiles]) {
      Deno.copyFileSync(path + suffix, copy + suffix);
      Deno.chmodSync(copy + suffix, 0o600);
    }
  } catch (error) {
    close();
    throw error;
  }
  canRead(copy, OpenFlag.readWrite);
  return { uri: `${fileUri(copy)}?mode=ro`, close };
}

/** False if reading needs a write that is not allowed. Other errors are left for the connection. */
function canRead(path: string, access: number): boolean {
  const api = coreApi();
  const [database, statement] = [new BigUint64Array(1), new BigUint64Array(1)];
  let code = api.sqlite3_open_v2(cString(fileUri(path)), database, access | OpenFlag.uri, null);
  const handle = Deno.UnsafePointer.create(database[0]);
  code ||= api.sqlite3_prepare_v2(handle, FIRST_READ.address, -1, statement, null);
  code ||= api.sqlite3_step(Deno.UnsafePointer.create(statement[0]));
  const isFull = api.sqlite3_extended_errcode(handle) === IOERR_SHMSIZE;
  api.sqlite3_finalize(Deno.UnsafePointer.create(statement[0]));
  api.sqlite3_close_v2(handle);
  return isFull || code !== READONLY && code !== IOERR && code !== CANTOPEN;
}

/** Escaped, so that a file's name can never carry URI options. */
function fileUri(path: string): string {
  const slashed = Deno.build.os === "windows"
    ? path.replaceAll("\\", "/").replace(/^[a-z]:/i, "/$&")
    : path;
  const escaped = slashed.replace(/[%?#]/g, encodeURIComponent);
  return (escaped.startsWith("/") ? "file://" : "file:") + escaped;
}
