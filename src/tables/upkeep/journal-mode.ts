import { StrataError } from "../../base/errors.ts";
import { statOrNull } from "../../base/stat.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { TransactionError } from "../errors.ts";

/** Such as `delete`, `wal` or `memory`. */
export function journalMode(connection: Connection): string {
  return connection.value<string>("PRAGMA main.journal_mode")!;
}

/** Switch write-ahead logging on or off. A database in memory has no journal to change. */
export function setJournalMode(connection: Connection, mode: "wal" | "delete"): void {
  const current = journalMode(connection);
  if (current === mode) {
    // A write-protected file is opened as immutable, and then reports `delete` whatever its mode.
    if (mode === "delete" && isProtectedWal(connection.path)) {
      throw new StrataError(`${connection.path} is read-only, so it stays in WAL mode.`);
    }
    return;
  }
  if (connection.inTransaction) {
    throw new TransactionError("The journal mode cannot be changed inside a transaction.");
  }
  // SQLite answers with the mode that it is in, and reports no error if that is the old one.
  const [reached] = connection.column(`PRAGMA main.journal_mode = ${mode}`);
  if (reached !== mode && reached !== "memory") {
    throw new StrataError(`${connection.path} cannot leave journal mode ${current} for ${mode}.`);
  }
}

/** Byte 18 of a database's header is 2 in WAL mode. */
function isProtectedWal(path: string): boolean {
  // Closing a file drops the process's locks on it, so one that may be written is never opened.
  if ((statOrNull(path)?.mode ?? 0o222) & 0o222) return false;
  using file = Deno.openSync(path);
  const header = new Uint8Array(19);
  file.readSync(header);
  return header[18] === 2;
}
