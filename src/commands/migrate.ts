import { StrataError, UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/wording.ts";
import { statOrNull } from "../base/stat.ts";
import {
  command,
  database,
  filePath,
  flag,
  type Kind,
  many,
  repeated,
  text,
} from "../cli/command.ts";
import { connectionOptions, openConnection, withConnection } from "../cli/options/connection.ts";
import { unifiedHunks } from "../cli/reports/line-diff.ts";
import { print } from "../cli/streams.ts";
import { noteUnused } from "../cli/options/unused.ts";
import { loadMigrationSets } from "../scripting/migration-files.ts";
import { Database, type MigrationSet } from "../api/database.ts";
import { migrationsBefore, migrationsOf } from "../api/migrations.ts";

const fileOrFolder: Kind<string> = {
  ...filePath,
  parse([path]) {
    if (!statOrNull(path)) throw new UsageError(`Path '${path}' does not exist.`);
    return path;
  },
};

export default command({
  summary: "Apply the migrations that a database has not had yet",
  description: "MIGRATIONS are JavaScript or TypeScript modules, or folders to search for " +
    "migrations.ts and migrations.js. The default is the current folder. A module looks like:\n\n" +
    'export default { name: "shop", migrations: [function addOrders(db) { ... }] };',
  examples: ["strata migrate shop.db", "strata migrate shop.db migrations.ts --list"],
  args: { dbPath: database, migrations: many(fileOrFolder) },
  options: {
    stopBefore: repeated(text, "Leave this migration and the later ones of its set pending", {
      label: "[SET:]NAME",
    }),
    list: flag("Show what is applied and what is pending, and change nothing"),
    verbose: flag("Show the schema before and after", { aliases: ["-v"] }),
    ...connectionOptions,
  },
  async run({ dbPath, migrations, stopBefore, list, verbose, ...settings }) {
    const sets = await loadMigrationSets(migrations.length > 0 ? migrations : ["."]);
    const stops = resolveStops(sets, stopBefore);
    if (list) {
      noteUnused({ "--stop-before": stopBefore, "--verbose": verbose }, "with --list");
      const path = statOrNull(dbPath) ? dbPath : ":memory:";
      using db = new Database(await openConnection(path, { ...settings, readonly: true }));
      return sets.forEach((set) => printStatus(db, set));
    }
    await withConnection(dbPath, settings, async (connection) => {
      const db = new Database(connection);
      // Every stop is checked before any set is applied.
      sets.forEach((set, i) => migrationsBefore(db, set, stops[i]));
      const before = db.schema;
      if (verbose) print(`Migrating ${dbPath}\n\nSchema before:\n\n${indent(before, "(empty)")}\n`);
      for (const [i, set] of sets.entries()) await db.migrate(set, { stopBefore: stops[i] });
      if (verbose) printChange(before, db.schema);
    });
  },
});

/** For each set, the names of its migrations that `--stop-before` means. */
function resolveStops(sets: MigrationSet[], stops: string[]): string[][] {
  const spellings = sets.map((set) =>
    migrationsOf(set).map(({ name }) => [name, `${set.name}:${name}`])
  );
  const known = spellings.flat(2);
  const stray = stops.find((stop) => !known.includes(stop));
  if (stray !== undefined) {
    throw new StrataError(`--stop-before ${stray} names no migration.${didYouMean(stray, known)}`);
  }
  return spellings.map((set) =>
    set.filter((forms) => forms.some((form) => stops.includes(form))).map(([name]) => name)
  );
}

function printStatus(db: Database, set: MigrationSet): void {
  const applied = db.appliedMigrations(set).map(({ name, appliedAt }) => `${name} - ${appliedAt}`);
  const pending = db.pendingMigrations(set);
  const items = (lines: string[]): string => lines.map((line) => `    ${line}\n`).join("");
  print(`Migrations for: ${set.name}\n`);
  print(`  Applied:\n${items(applied)}`);
  print(`  Pending:\n${items(pending.length > 0 ? pending : ["(none)"])}`);
}

function printChange(before: string, after: string): void {
  if (after === before) return print("Schema after:\n\n  (unchanged)");
  print(`Schema after:\n\n${indent(after, "(empty)")}\n\nSchema diff:\n`);
  const lines = (schema: string): string[] => schema === "" ? [] : schema.split("\n");
  print(unifiedHunks(lines(before), lines(after)).flat().slice(1).join("\n"));
}

function indent(schema: string, otherwise: string): string {
  return (schema || otherwise).replace(/^(?=.*\S)/gm, "  ");
}
