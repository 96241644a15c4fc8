import { optionNames } from "../base/option-names.ts";
import { InputError, messageOf, type Note, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import type { Connection } from "../sqlite/connection.ts";
import { SqliteError } from "../sqlite/error.ts";
import { PinnedBytes } from "../sqlite/memory.ts";
import { foldName, placeholders, quoteName, quoteNames } from "../sqlite/quote.ts";
import { HEADER_PRAGMAS, hiddenRowid } from "../tables/describe/dump.ts";
import { ftsIndexesOf } from "../tables/fts/detect.ts";
import { rebuildFts } from "../tables/fts/fts.ts";
import { findObject, findTable, tableTraits } from "../tables/introspect.ts";
import { hasCountsTriggers, resetCounts } from "../tables/counts.ts";
import { RawText } from "./cells.ts";
import type { DumpedTable } from "./dumped-table.ts";
import { describingFiles, forEachRow, parseFile, readTable, rowsPath } from "./folder.ts";
import { parseObject, PRAGMAS_FILE, rowidsOf } from "./metadata.ts";
import { ownerOf, storageOf } from "./storage.ts";

/** How `loadFolder` treats what is there already. */
export interface LoadFolderOptions {
  /** Drop the tables and views that the folder also has. Without this they are an error. */
  replace?: boolean;
  /** Receives warnings. */
  note?: Note;
}

interface Entry {
  /** Of the describing file. */
  path: string;
  name: string;
  kind: "table" | "view" | "virtual";
  table: DumpedTable;
}

/** Load a folder that `dumpFolder` or sqlite-diffable wrote, as one transaction. */
export async function loadFolder(
  connection: Connection,
  folder: string,
  options: LoadFolderOptions = {},
): Promise<void> {
  optionNames<LoadFolderOptions>()("replace note")(options);
  const all = readEntries(folder);
  if (all.length === 0) options.note?.(`${folder} holds no .metadata.json files`);
  // SQLite makes its own tables, though sqlite-diffable dumps them.
  const entries = all.filter(({ name }) => !name.startsWith("sqlite_"));
  const counters = all.find(({ name }) => name === "sqlite_sequence");
  using transaction = connection.begin();
  connection.exec("PRAGMA defer_foreign_keys = ON");
  makeRoom(connection, entries, options.replace ?? false);
  createAll(connection, entries);
  const storage = new Map(entries.map(({ name }) => [name, storageOf(connection, name)]));
  for (const entry of entries.filter(({ kind }) => kind !== "view")) {
    const isShadow = tableTraits(connection, entry.name)?.kind === "shadow";
    const owner = isShadow ? storage.get(ownerOf(entry.name)) : undefined;
    if (owner ? owner === "shadow tables" : storage.get(entry.name) === "rows") {
      await fill(connection, entry);
    }
  }
  for (const entry of entries) finish(connection, entry, storage.get(entry.name) === "rebuild");
  // Triggers come after the rows, which have been through them once already.
  for (const entry of entries) addTriggers(connection, entry, options.note);
  refreshDependents(connection, entries);
  if (counters && findTable(connection, counters.name)) {
    await forEachRow(rowsPath(counters.path), (row) => {
      const [name, value] = counters.table.values(row);
      if (storage.has(name as string)) setSequence(connection, name as string, value as number);
    });
  }
  setPragmas(connection, `${folder}/${PRAGMAS_FILE}`);
  transaction.commit();
  // Virtual tables have to connect afresh to see what was put into their shadow tables.
  connection.exec("PRAGMA writable_schema = RESET");
}

function readEntries(folder: string): Entry[] {
  const entries = new Map<string, Entry>();
  for (const file of describingFiles(folder)) {
    const path = `${folder}/${file}`;
    const table = readTable(path);
    const { name, schema } = table.metadata;
    const word = /^\s*create\s+(table|view|virtual)\b/i.exec(schema)?.[1].toLowerCase();
    if (!word) throw new InputError(`${path}: its "schema" does not create a table or view`);
    const other = entries.get(foldName(name));
    // A view that was dumped by name, and with --all, has two files.
    if (other && other.table.metadata.schema !== schema || other && word !== "view") {
      throw new InputError(
        `${other.path} and ${path} both describe "${name}". Remove one of them.`,
      );
    }
    entries.set(foldName(name), { path, name, table, kind: word as Entry["kind"] });
  }
  return [...entries.values()];
}

function makeRoom(connection: Connection, entries: Entry[], replace: boolean): void {
  // A virtual table takes its shadow tables with it, and cannot be dropped after them.
  const isVirtual = ({ name }: Entry): number =>
    Number(tableTraits(connection, name)?.kind === "virtual");
  for (const { name } of entries.toSorted((a, b) => isVirtual(b) - isVirtual(a))) {
    const existing = findObject(connection, name);
    if (!existing) continue;
    if (!replace) {
      throw new StrataError(
        `The ${existing.type} "${name}" already exists. Use --replace to load over it.`,
      );
    }
    connection.run(`DROP ${existing.type} ${quoteName(name)}`);
  }
}

/** A virtual table may need its content table to exist, and makes its own shadow tables. */
function createAll(connection: Connection, entries: Entry[]): void {
  const virtual = entries.filter(({ kind }) => kind === "virtual");
  const mayBeShadow = (name: string): boolean =>
    virtual.some((owner) => owner.name === ownerOf(name));
  const rank = ({ kind, name }: Entry): number =>
    kind === "virtual" ? 1 : mayBeShadow(name) ? 2 : 0;
  for (const { path, name, table } of entries.toSorted((a, b) => rank(a) - rank(b))) {
    if (!findObject(connection, name)) create(connection, path, table.metadata.schema);
    if (!findObject(connection, name)) {
      throw new InputError(`${path}: its "schema" does not create "${name}"`);
    }
  }
}

/** A folder may come from anywhere, so all that it can run is single CREATE statements. */
function create(connection: Connection, path: string, sql: string): void {
  try {
    if (!/^\s*create\s/i.test(sql)) throw new InputError("only CREATE statements are run");
    connection.run(sql);
  } catch (cause) {
    throw new InputError(`${path}: ${messageOf(cause)}`, { cause });
  }
}

async function fill(connection: Connection, { path, name, kind, table }: Entry): Promise<void> {
  if (!statOrNull(rowsPath(path))) {
    throw new InputError(`The rows of "${name}" are in ${rowsPath(path)}, which is missing.`);
  }
  const rowid = table.metadata.rowids && hiddenRowid(connection, name);
  const rowids = rowid ? rowidsOf(table.metadata.rowids!) : undefined;
  const columns = rowid ? [...table.columns, rowid] : table.columns;
  // A shadow table starts out with rows of its own.
  if (kind === "table") connection.run(`DELETE FROM ${quoteName(name)}`);
  // ABORT overrides an ON CONFLICT clause in the schema, which would drop rows without a word.
  using insert = connection.prepare(
    `INSERT OR ABORT INTO ${quoteName(name)} (${quoteNames(columns)}) ` +
      `VALUES (${placeholders(columns.length)})`,
  );
  await forEachRow(rowsPath(path), (row) => {
    const cells = table.cells(row);
    if (rowids) cells.push(rowids.next().value ?? null);
    cells.forEach((cell, i) => {
      if (!(cell instanceof RawText)) insert.bindValue(i + 1, cell);
      else insert.bindTextSlice(i + 1, new PinnedBytes(cell.bytes), 0, cell.bytes.length);
    });
    insert.runBound();
  });
}

function finish(connection: Connection, { path, name, table }: Entry, rebuild: boolean): void {
  const { indexes = [], settings = {}, sequence } = table.metadata;
  const self = quoteName(name);
  if (rebuild) rebuildFts(connection, name);
  for (const setting of Object.entries(settings)) {
    connection.run(`INSERT INTO ${self} (${self}, rank) VALUES (?, ?)`, setting);
  }
  for (const sql of indexes) create(connection, path, sql);
  if (sequence !== undefined) setSequence(connection, name, BigInt(sequence));
}

/** A trigger that needs a table which was left behind would make every write fail. */
function addTriggers(connection: Connection, entry: Entry, note: Note | undefined): void {
  for (const sql of entry.table.metadata.triggers ?? []) {
    using attempt = connection.begin();
    create(connection, entry.path, sql);
    const missing = missingTable(connection, entry);
    if (missing === undefined) attempt.commit();
    else note?.(`a trigger of "${entry.name}" was left out, as it needs the table "${missing}"`);
  }
}

/** Triggers are compiled with the statements that would fire them. */
function missingTable(connection: Connection, { name, table }: Entry): string | undefined {
  const self = quoteName(name);
  const same = table.columns.map(quoteName).map((column) => `${column} = ${column}`).join(", ");
  for (
    const sql of [
      `INSERT INTO ${self} DEFAULT VALUES`,
      `UPDATE ${self} SET ${same}`,
      `DELETE FROM ${self}`,
    ]
  ) {
    try {
      using _compiled = connection.prepare(sql);
    } catch (error) {
      if (!(error instanceof SqliteError)) throw error;
      const missing = /^no such table: main\.(.*)/s.exec(error.message)?.[1];
      if (missing !== undefined) return missing;
    }
  }
}

/** The full-text indexes and cached counts that the folder lacks still describe the old rows. */
function refreshDependents(connection: Connection, entries: Entry[]): void {
  const loaded = new Set(entries.map(({ name }) => foldName(name)));
  const tables = entries.filter(({ kind }) => kind === "table").map(({ name }) => name);
  for (const { name } of tables.flatMap((table) => ftsIndexesOf(connection, table))) {
    if (!loaded.has(foldName(name)) && storageOf(connection, name) === "rebuild") {
      rebuildFts(connection, name);
    }
  }
  if (!loaded.has("_counts") && tables.some((table) => hasCountsTriggers(connection, table))) {
    resetCounts(connection);
  }
}

function setSequence(connection: Connection, table: string, value: number | bigint): void {
  connection.run("DELETE FROM sqlite_sequence WHERE name = ?", [table]);
  connection.run("INSERT INTO sqlite_sequence (name, seq) VALUES (?, ?)", [table, value]);
}

function setPragmas(connection: Connection, path: string): void {
  const pragmas = statOrNull(path) ? parseFile(path, parseObject) : {};
  for (const name of HEADER_PRAGMAS) {
    if (Number.isInteger(pragmas[name])) connection.exec(`PRAGMA ${name} = ${pragmas[name]}`);
  }
}
