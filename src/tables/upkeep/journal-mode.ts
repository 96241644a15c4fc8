import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { TransactionError } from "../errors.ts";

/** Such as `delete`, `wal` or `memory`. */
export function journalMode(connection: Connection): string {
  return connection.value<string>("PRAGMA main.journal_mode")!;
}

/** Switch write-ahead logging on or off. A database in memory has no journal to change. */
export function setJournalMode(connection: Connection, mode: "wal" | "delete"): void {
  const current = journalMode(connection);
  if (current === mode) return;
  if (connection.inTransaction) {
    throw new TransactionError("The journal mode cannot be changed inside a transaction.");
  }
  // SQLite answers with the mode that it is in, and reports no error if that is the old one.
  const [reached] = connection.column(`PRAGMA main.journal_mode = ${mode}`);
  if (reached !== mode && reached !== "memory") {
    throw new StrataError(`${connection.path} cannot leave journal mode ${current} for ${mode}.`);
  }
}
