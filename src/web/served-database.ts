import { Connection } from "../sqlite/connection.ts";
import { BusyError, type SqliteCode, SqliteError } from "../sqlite/error.ts";
import { Guard } from "../sqlite/guard.ts";
import { hasSearchIndex } from "./database-files.ts";
import { PageError } from "./views/page-error.ts";
import type { DatabaseFile, SiteSettings } from "./settings.ts";
import { pathTo } from "./views/urls.ts";

/** SQLite's own waits grow to 100 ms, and would miss the short gaps between a writer's commits. */
const LOCK_POLL_MS = 4;
const LOCK_WAIT_MS = 10_000;
const REMEMBERED = 300;

interface OpenFile {
  connection: Connection;
  guard: Guard;
  /** Changes when another file is put in this one's place. */
  identity: string;
  dataVersion?: unknown;
}

/** One worker's access to one database. A page reads one snapshot, and holds no lock after it. */
export class ServedDatabase {
  readonly name: string;
  /** The URL path of the database's page. */
  readonly href: string;
  /** It held a search index when it was last read. Asking takes no lock. */
  searchable: boolean;
  readonly #path: string;
  readonly #settings: SiteSettings;
  readonly #onLocked: (() => void) | undefined;
  readonly #memory = new Map<string, unknown>();
  #file: OpenFile | undefined;

  /** @param onLocked called again and again while a page waits for another process's lock */
  constructor(
    { name, path, searchable = false }: DatabaseFile,
    settings: SiteSettings,
    onLocked?: () => void,
  ) {
    this.name = name;
    this.href = pathTo(name);
    this.searchable = searchable;
    this.#onLocked = onLocked;
    this.#path = path;
    this.#settings = settings;
  }

  get link(): { label: string; href: string } {
    return { label: this.name, href: this.href };
  }

  /** Read-only. From its first use in a page, its queries share the time limit. */
  get connection(): Connection {
    return this.#snapshot().connection;
  }

  /** A share of the time limit, in milliseconds. */
  allowance(share: number): number {
    return share * this.#settings.timeLimit;
  }

  /** Run queries that the page can do without, on a time allowance of their own. */
  optional<T>(milliseconds: number, work: () => T): T | undefined {
    const { guard } = this.#snapshot();
    const [deadline, start] = [guard.deadline, performance.now()];
    guard.deadline = start + milliseconds;
    try {
      return milliseconds > 0 ? unless("SQLITE_INTERRUPT", work) : undefined;
    } finally {
      guard.deadline = deadline + performance.now() - start;
    }
  }

  /** Undefined if `work` meets a view of a missing table, or a table of a missing extension. */
  unlessBroken<T>(work: () => T): T | undefined {
    return unless("SQLITE_ERROR", work);
  }

  /** What `work` gave under this key before, unless the database has changed since. */
  remember<T>(key: string, work: () => T): T {
    this.#snapshot();
    const value = this.#memory.has(key) ? this.#memory.get(key) as T : work();
    this.#memory.delete(key);
    this.#memory.set(key, value);
    if (this.#memory.size > REMEMBERED) this.#memory.delete(this.#memory.keys().next().value!);
    return value;
  }

  /** Whether `remember` has an answer for this key. */
  remembers(key: string): boolean {
    this.#snapshot();
    return this.#memory.has(key);
  }

  /** End the page's snapshot. */
  release(): void {
    if (this.#file?.connection.inTransaction) this.#file.guard.execTrusted("ROLLBACK");
  }

  #snapshot(): OpenFile {
    if (this.#file?.connection.inTransaction) return this.#file;
    const giveUp = performance.now() + LOCK_WAIT_MS;
    while (true) {
      try {
        return this.#begin(this.#open());
      } catch (error) {
        this.release();
        if (!(error instanceof BusyError) || performance.now() > giveUp) throw error;
        this.#onLocked?.();
      }
    }
  }

  #begin(file: OpenFile): OpenFile {
    file.guard.deadline = Infinity;
    // Reading the schema takes the lock, and notices a changed schema before anything is prepared.
    file.guard.execTrusted("BEGIN; SELECT 1 FROM sqlite_schema LIMIT 1");
    const dataVersion = file.connection.value("PRAGMA data_version");
    if (dataVersion !== file.dataVersion) {
      this.#memory.clear();
      this.searchable = hasSearchIndex(file.connection);
    }
    file.dataVersion = dataVersion;
    file.guard.deadline = performance.now() + this.#settings.timeLimit;
    return file;
  }

  #open(): OpenFile {
    const identity = this.#identity();
    if (this.#file?.identity === identity) return this.#file;
    this.#file?.connection.close();
    this.#file = undefined;
    const connection = new Connection(this.#path, { readonly: true, busyTimeout: LOCK_POLL_MS });
    try {
      const guard = new Guard(connection, this.#settings.sizeLimit);
      return this.#file = { connection, guard, identity };
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  #identity(): string {
    try {
      const { dev, ino } = Deno.statSync(this.#path);
      return `${dev}:${ino}`;
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      throw new PageError(503, `The file of the database "${this.name}" is no longer there.`);
    }
  }
}

function unless<T>(code: SqliteCode, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqliteError && error.code === code) return undefined;
    throw error;
  }
}
