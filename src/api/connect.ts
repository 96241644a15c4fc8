import { UsageError } from "../base/errors.ts";
import { Connection, type OpenOptions, type Tracer } from "../sqlite/connection.ts";

/** How a database is opened. */
export interface ConnectOptions extends Pick<OpenOptions, "readonly" | "busyTimeout"> {
  /** Delete the file first, if there is one. */
  recreate?: boolean;
  /** In place of a file: memory that every Database of this name in the process shares. */
  memoryName?: string;
  /** Let triggers fire triggers, which keeps full-text indexes right on replace. Default true. */
  recursiveTriggers?: boolean;
  /** Enforce foreign keys. Default false, as in SQLite. */
  foreignKeys?: boolean;
  /** Sees each statement before it runs. */
  tracer?: Tracer;
}

/** A stale journal beside a new file would be played into it. */
const FILE_ENDINGS = ["", "-wal", "-shm", "-journal"];

/** Open a database, or take over a connection, and apply the options. */
export function connect(
  source: string | URL | Connection | undefined,
  options: ConnectOptions,
): Connection {
  const connection = source instanceof Connection ? source : open(source, options);
  connection.exec(`PRAGMA recursive_triggers = ${options.recursiveTriggers ?? true}`);
  if (options.foreignKeys) connection.exec("PRAGMA foreign_keys = ON");
  if (options.tracer) connection.tracer = options.tracer;
  return connection;
}

/** A path, given as itself or as a `file:` URL. */
export function pathOf(file: string | URL): string {
  if (typeof file === "string") return file;
  // An import of node:url would slow the start of every script.
  return process.getBuiltinModule("node:url").fileURLToPath(file);
}

function open(file: string | URL | undefined, options: ConnectOptions): Connection {
  const { memoryName, recreate, readonly } = options;
  if (memoryName !== undefined) {
    if (file !== undefined) throw new UsageError("Give either a path or a memoryName, not both.");
    return new Connection(memoryName, { ...options, sharedMemory: true });
  }
  const path = pathOf(file ?? ":memory:");
  if (path === "") throw new UsageError("The path is empty.");
  if (recreate && readonly) throw new UsageError("A read-only database cannot be recreated.");
  if (recreate && path !== ":memory:") FILE_ENDINGS.forEach((end) => removeIfPresent(path + end));
  return new Connection(path, options);
}

function removeIfPresent(path: string): void {
  try {
    Deno.removeSync(path);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}
