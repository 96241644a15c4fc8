import { optionNames } from "../base/option-names.ts";
import { messageOf, type Note, StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { PendingFile } from "../formats/write/file.ts";
import { JsonWriter } from "../formats/write/json.ts";
import type { Sink } from "../formats/write/output-buffer.ts";
import type { Connection } from "../sqlite/connection.ts";
import { encodeText } from "../sqlite/memory.ts";
import { foldName, quoteName, quoteNames } from "../sqlite/quote.ts";
import { HEADER_PRAGMAS, hiddenRowid } from "../tables/describe/dump.ts";
import {
  columnsOf,
  findName,
  findObject,
  findTable,
  primaryKeys,
  requireTableOrView,
  rowidAlias,
  schemaObjects,
  tableNames,
  tableTraits,
  viewNames,
  virtualTableUsing,
} from "../tables/introspect.ts";
import { encodeCell } from "./cells.ts";
import { DumpedTable } from "./dumped-table.ts";
import { fileStems } from "./file-names.ts";
import { describingFiles } from "./folder.ts";
import { type Metadata, metadataText, PRAGMAS_FILE, rowidRuns, Suffix } from "./metadata.ts";
import { ownerOf, storageOf } from "./storage.ts";

/** What `dumpFolder` writes. */
export interface DumpFolderOptions {
  /** Default: every table and view. */
  tables?: readonly string[];
  /** Tables and views to leave out. */
  exclude?: readonly string[];
  /** Receives warnings. */
  note?: Note;
}

/** Write a database as text files. No file is replaced until all of them have been written. */
export function dumpFolder(
  connection: Connection,
  folder: string,
  options: DumpFolderOptions = {},
): void {
  optionNames<DumpFolderOptions>()("tables exclude note")(options);
  using _snapshot = connection.snapshot();
  const objects = chooseObjects(connection, options);
  Deno.mkdirSync(folder, { recursive: true });
  using cleanUp = new DisposableStack();
  const files = new Map<string, PendingFile>();
  const write = (name: string, fill: (sink: Sink) => void): void => {
    const file = cleanUp.use(new PendingFile(`${folder}/${name}`));
    files.set(name, file);
    fill(file.write);
    file.close();
  };
  const writeJson = (name: string, value: object): void =>
    write(name, (sink) => sink(encodeText(metadataText(value))));

  const stems = fileStems([...tableNames(connection), ...viewNames(connection)]);
  // An index that cannot be rebuilt may refer to any table's rowids.
  const keepRowids = [...objects.keys()].some((name) =>
    virtualTableUsing(connection, name) !== undefined && storageOf(connection, name) !== "rebuild"
  );
  for (const [name, suffix] of objects) {
    const source = suffix === Suffix.view ? undefined : rowSource(connection, name);
    const metadata = describe(connection, name, source, keepRowids);
    writeJson(stems.get(name) + suffix, metadata);
    if (suffix === Suffix.view) continue;
    write(stems.get(name) + Suffix.rows, (sink) => writeRows(connection, metadata, source, sink));
  }
  if (!options.tables) {
    const pragmas = HEADER_PRAGMAS.map((name) => [name, connection.value(`PRAGMA ${name}`)]);
    if (pragmas.some(([, value]) => value !== 0) || statOrNull(`${folder}/${PRAGMAS_FILE}`)) {
      writeJson(PRAGMAS_FILE, Object.fromEntries(pragmas));
    }
  }
  for (const file of files.values()) file.commit();
  const stale = options.tables ? [] : describingFiles(folder).filter((name) => !files.has(name));
  if (stale.length > 0) {
    options.note?.(`${folder} also holds ${stale.join(", ")}, which a load would bring back`);
  }
}

/** Each table or view to dump, with the suffix of the file that describes it. */
function chooseObjects(
  connection: Connection,
  { tables, exclude = [] }: DumpFolderOptions,
): Map<string, string> {
  const isWanted = (name: string): boolean => findName(name, exclude) === undefined;
  const all = Map.groupBy(
    tableNames(connection).filter((name) => !name.startsWith("sqlite_")),
    (name) => tableTraits(connection, name)?.kind === "shadow",
  );
  const names = tables?.filter(isWanted).map((name) => requireTableOrView(connection, name)) ??
    all.get(false)?.filter(isWanted) ?? [];
  const shadows = (all.get(true) ?? []).filter((name) =>
    names.includes(ownerOf(name)) && storageOf(connection, ownerOf(name)) === "shadow tables"
  );
  const views = tables ? [] : viewNames(connection).filter(isWanted);
  return new Map<string, string>([
    ...names.map((name) => [name, Suffix.table] as const),
    ...shadows.map((name) => [name, Suffix.shadow] as const),
    ...views.map((name) => [name, Suffix.view] as const),
  ]);
}

interface RowSource {
  /** The FROM and ORDER BY clauses. */
  clauses: string;
  /** The name of the rowid, if it is none of the columns. */
  rowid: string | undefined;
  hasKey: boolean;
}

/** Rows come in the order of their key, which stays put when a row is changed or replaced. */
function rowSource(connection: Connection, table: string): RowSource | undefined {
  if (storageOf(connection, table) !== "rows") return undefined;
  const isRtree = virtualTableUsing(connection, table)?.startsWith("RTREE");
  const key = isRtree ? [columnsOf(connection, table)[0].name] : primaryKeys(connection, table);
  const rowid = findTable(connection, table) && !isRtree
    ? hiddenRowid(connection, table)
    : undefined;
  const order = rowid ? [...key, rowid] : key;
  const orderBy = order.length > 0 ? ` ORDER BY ${quoteNames(order)}` : "";
  return { clauses: `FROM ${quoteName(table)}${orderBy}`, rowid, hasKey: key.length > 0 };
}

function describe(
  connection: Connection,
  name: string,
  source: RowSource | undefined,
  keepRowids: boolean,
): Metadata {
  const { type, sql } = findObject(connection, name)!;
  const attached = (kind: string): string[] | undefined => {
    const statements = schemaObjects(connection)
      .filter((object) => object.type === kind && foldName(object.table) === foldName(name))
      .flatMap((object) => object.sql ?? []);
    return statements.length > 0 ? statements : undefined;
  };
  const rowids = source?.rowid && (keepRowids || !source.hasKey)
    ? connection.arrays(`SELECT ${source.rowid} ${source.clauses}`).map(([id]) => id as number)
    : [];
  return {
    name,
    // A view may be broken, and then it has no columns to tell.
    columns: type === "view" && !source ? [] : storedColumns(connection, name),
    schema: sql!,
    indexes: attached("index"),
    triggers: attached("trigger"),
    sequence: unusualSequence(connection, name),
    rowids: rowidRuns(rowids),
    settings: ftsSettings(connection, name),
  };
}

function storedColumns(connection: Connection, table: string): string[] {
  try {
    return columnsOf(connection, table).filter(({ generated }) => !generated).map(({ name }) =>
      name
    );
  } catch (cause) {
    const advice = "Use --load-extension if it needs one, or leave it out with --exclude.";
    throw new StrataError(`Cannot read "${table}": ${messageOf(cause)}. ${advice}`, { cause });
  }
}

function unusualSequence(connection: Connection, table: string): string | undefined {
  const id = findTable(connection, "sqlite_sequence") && rowidAlias(connection, table);
  if (id === undefined) return undefined;
  const highest = `SELECT max(${quoteName(id)}) FROM ${quoteName(table)}`;
  const sql = `SELECT seq FROM sqlite_sequence WHERE name = ? AND seq IS NOT (${highest})`;
  return connection.value(sql, [table])?.toString();
}

function ftsSettings(connection: Connection, table: string): Metadata["settings"] {
  if (virtualTableUsing(connection, table) !== "FTS5") return undefined;
  const sql = `SELECT k, v FROM ${quoteName(`${table}_config`)} WHERE k <> 'version'`;
  const settings = [...connection.arrays(sql)];
  return settings.length > 0 ? Object.fromEntries(settings) : undefined;
}

function writeRows(
  connection: Connection,
  metadata: Metadata,
  source: RowSource | undefined,
  sink: Sink,
): void {
  if (!source) return;
  const { columns, holdsBlobs } = new DumpedTable(metadata);
  const writer = new JsonWriter(sink, columns, { lines: true, arrays: true, ascii: true });
  using select = connection.prepare(`SELECT ${quoteNames(columns)} ${source.clauses}`);
  select.exact = true;
  while (select.step()) writer.write(holdsBlobs.map((blobs, i) => encodeCell(select, i, blobs)));
  writer.end();
}
