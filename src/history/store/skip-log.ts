// NS_skipped: the versions that changed nothing because they were bad, each with its reason.
import { StrataError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { WriteQueue } from "../../sqlite/write-queue.ts";
import { columnNames } from "../../tables/introspect.ts";
import type { Moment } from "../version.ts";

const COLUMNS = ["_commit", "_commit_hash", "_commit_at", "file", "reason"];

/** The table's name, if the namespace has one. It is made for the first such version. */
export function skippedTable(connection: Connection, namespace: string): string | undefined {
  const columns = columnNames(connection, `${namespace}_skipped`);
  return COLUMNS.every((name) => columns.includes(name)) ? `${namespace}_skipped` : undefined;
}

export class SkipLog {
  #insert: string | undefined;

  constructor(readonly writes: WriteQueue, readonly namespace: string) {}

  write(commit: number, { hash, at }: Moment, file: string, reason: string): void {
    this.writes.run(this.#insert ??= this.#create(), [commit, hash, at, file, reason]);
  }

  #create(): string {
    const { connection } = this.writes;
    const table = quoteName(`${this.namespace}_skipped`);
    connection.exec(`CREATE TABLE IF NOT EXISTS ${table} (
   "_commit" INTEGER REFERENCES "commits"("id"),
   "_commit_hash" TEXT,
   "_commit_at" TEXT,
   "file" TEXT,
   "reason" TEXT
)`);
    if (skippedTable(connection, this.namespace) === undefined) {
      throw new StrataError(
        `The history lists the versions that it skips in ${table}, but ${connection.path} has ` +
          "its own table of that name. Rename it with strata rename-table.",
      );
    }
    return `insert into ${table} (${COLUMNS}) values (?, ?, ?, ?, ?)`;
  }
}
