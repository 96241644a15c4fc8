import { StrataError } from "../base/errors.ts";
import { type Connection, NATIVE } from "./connection.ts";
import { extraApi } from "./library.ts";

const ENABLE_FKEY = 1002;

export function enforcesForeignKeys(connection: Connection): boolean {
  return connection.value("PRAGMA foreign_keys") === 1;
}

/** `PRAGMA foreign_keys`, but also inside a transaction, where the pragma does nothing. */
export function enforceForeignKeys(connection: Connection, on: boolean): void {
  if (connection.inTransaction) {
    // The function is variadic, and takes (on, NULL). Apple's arm64 looks for those on the stack,
    // which starts at the ninth argument; all others look in the third and fourth.
    const flag = BigInt(on);
    const { handle } = connection[NATIVE];
    extraApi().sqlite3_db_config(handle, ENABLE_FKEY, flag, 0n, 0n, 0n, 0n, 0n, flag, 0n);
  } else connection.exec(`PRAGMA foreign_keys=${on ? "ON" : "OFF"}`);
  if (enforcesForeignKeys(connection) !== on) {
    throw new StrataError(`SQLite would not switch foreign keys ${on ? "on" : "off"}.`);
  }
}
