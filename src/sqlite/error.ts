import { StrataError } from "../base/errors.ts";

// deno-fmt-ignore
const CODE_NAMES = [
  "OK", "ERROR", "INTERNAL", "PERM", "ABORT", "BUSY", "LOCKED", "NOMEM", "READONLY", "INTERRUPT",
  "IOERR", "CORRUPT", "NOTFOUND", "FULL", "CANTOPEN", "PROTOCOL", "EMPTY", "SCHEMA", "TOOBIG",
  "CONSTRAINT", "MISMATCH", "MISUSE", "NOLFS", "AUTH", "FORMAT", "RANGE", "NOTADB",
] as const;

export type SqliteCode = `SQLITE_${typeof CODE_NAMES[number]}`;

/** A failure that SQLite reported. */
export class SqliteError extends StrataError {
  /** The primary result code by name, such as `SQLITE_CONSTRAINT`. */
  readonly code: SqliteCode;

  /** @param extendedCode such as 2067 for `SQLITE_CONSTRAINT_UNIQUE` */
  constructor(message: string, readonly extendedCode: number, options?: ErrorOptions) {
    super(message, options);
    this.code = `SQLITE_${CODE_NAMES[extendedCode & 0xff] ?? "ERROR"}`;
  }
}

/** A row breaks a UNIQUE, NOT NULL, CHECK or foreign key constraint. */
export class ConstraintError extends SqliteError {}

/** Another connection holds the lock, and did not let go in time. */
export class BusyError extends SqliteError {}

/** Type SQLite's error, and add what to do where its own words leave that open. */
export function sqliteError(message: string, extendedCode: number, path: string): SqliteError {
  switch (CODE_NAMES[extendedCode & 0xff]) {
    case "CONSTRAINT":
      return new ConstraintError(message, extendedCode);
    case "BUSY":
      return new BusyError(
        `${message}: another process is using ${path}. Try again when it has finished.`,
        extendedCode,
      );
    case "LOCKED":
      return new SqliteError(
        `${message}: a query is still being read. Finish it, or read it all first.`,
        extendedCode,
      );
    case "FULL":
    case "IOERR":
      return new SqliteError(`${message}: ${path}. Check the disk's free space.`, extendedCode);
    case "CANTOPEN":
    case "CORRUPT":
    case "NOTADB":
    case "READONLY":
      return new SqliteError(`${message}: ${path}`, extendedCode);
    default:
      return new SqliteError(message, extendedCode);
  }
}
