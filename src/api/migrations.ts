// Named changes to a database, each made once and recorded in `_sqlite_migrations`.
import { messageOf, StrataError, UsageError } from "../base/errors.ts";
import type { Table } from "./table.ts";

/** What migrating needs of a database. The migrations get the whole of it. */
interface Migrated {
  table(name: string): Table;
  atomic<T>(work: () => T): T;
}

/** One change. A named function will do too. */
export interface Migration<Db> {
  /** Recorded in the database, so it must never change. */
  name: string;
  run(db: Db): unknown;
  /** Set it to false for work that cannot be in a transaction, such as a vacuum. */
  transactional?: boolean;
}

/** Migrations in the order in which they apply. It is plain data, so its file needs no import. */
export interface MigrationSet<Db> {
  /** Tells this set from others in the same database. */
  name: string;
  migrations: readonly (Migration<Db> | Migration<Db>["run"])[];
}

/** A migration that is on record. */
export interface AppliedMigration {
  name: string;
  /** In UTC, such as `2026-01-31 09:30:00.123000+00:00`. */
  appliedAt: string;
}

/** How far to migrate. */
export interface MigrateOptions {
  /** Leave the first of these migrations, and all after it, pending. */
  stopBefore?: string | readonly string[];
}

/** A migration threw. Its `cause` is what it threw. */
export class MigrationError extends StrataError {}

const TABLE = "_sqlite_migrations";

/** The set's migrations in full, checked. */
export function migrationsOf<Db>(set: MigrationSet<Db>): Migration<Db>[] {
  const names = new Set<string>();
  return set.migrations.map((given, i) => {
    const migration = typeof given === "function" ? { name: given.name, run: given } : given;
    const place = `Migration ${i + 1} of "${set.name}"`;
    if (
      typeof migration?.name !== "string" || !migration.name || typeof migration.run !== "function"
    ) {
      throw new StrataError(`${place} must be a named function, or an object with name and run.`);
    }
    if (names.has(migration.name)) {
      throw new StrataError(`${place} has the name of an earlier one, "${migration.name}".`);
    }
    names.add(migration.name);
    return migration;
  });
}

export function appliedMigrations<Db extends Migrated>(
  db: Db,
  set: MigrationSet<Db>,
): AppliedMigration[] {
  return db.table(TABLE).rowsWhere<AppliedMigration>({
    select: "name, applied_at as appliedAt",
    where: "migration_set = ?",
    whereArgs: [set.name],
    orderBy: "rowid",
  }).toArray();
}

export function pendingMigrations<Db extends Migrated>(
  db: Db,
  set: MigrationSet<Db>,
): Migration<Db>[] {
  const applied = new Set(appliedMigrations(db, set).map(({ name }) => name));
  return migrationsOf(set).filter(({ name }) => !applied.has(name));
}

/** The pending migrations that come before any of `stops`. */
export function migrationsBefore<Db extends Migrated>(
  db: Db,
  set: MigrationSet<Db>,
  stops: readonly string[],
): Migration<Db>[] {
  const pending = pendingMigrations(db, set);
  for (const stop of stops) {
    if (pending.some(({ name }) => name === stop)) continue;
    throw migrationsOf(set).some(({ name }) => name === stop)
      ? new StrataError(`Cannot stop before "${stop}" of "${set.name}": it has been applied.`)
      : new UsageError(`"${set.name}" has no migration "${stop}" to stop before.`);
  }
  const end = pending.findIndex(({ name }) => stops.includes(name));
  return end === -1 ? pending : pending.slice(0, end);
}

/** Apply the pending migrations, and return their names. */
export async function migrate<Db extends Migrated>(
  db: Db,
  set: MigrationSet<Db>,
  { stopBefore = [] }: MigrateOptions = {},
): Promise<string[]> {
  const due = migrationsBefore(db, set, [stopBefore].flat());
  createRecordTable(db);
  const applied: string[] = [];
  for (const migration of due) {
    const { name, transactional = true } = migration;
    const apply = async (): Promise<void> => {
      // Another process may have applied it while this one waited for the lock.
      if (!pendingMigrations(db, set).some((pending) => pending.name === name)) return;
      await migration.run(db);
      db.table(TABLE).insert({ migration_set: set.name, name, applied_at: timestamp() });
      applied.push(name);
    };
    try {
      await (transactional ? db.atomic(apply) : apply());
    } catch (cause) {
      const outcome = transactional ? "It was undone" : "What it had done so far was kept";
      throw new MigrationError(
        `Migration "${name}" of "${set.name}" failed: ${messageOf(cause)}\n` +
          `${outcome}, and it is still pending.`,
        { cause },
      );
    }
  }
  return applied;
}

function createRecordTable(db: Migrated): void {
  const table = db.table(TABLE);
  db.atomic(() => {
    if (table.exists()) return;
    const columns = { migration_set: "text", name: "text", applied_at: "text" } as const;
    table.create(columns, { pk: "id" }).createIndex(["migration_set", "name"], { unique: true });
  });
}

function timestamp(): string {
  return new Date().toISOString().replace("T", " ").replace("Z", "000+00:00");
}
