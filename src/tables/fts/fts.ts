// Making, filling and removing full-text indexes. They hold no text of their own, only its index.
import { UsageError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName, quoteNames, quoteValue } from "../../sqlite/quote.ts";
import { AlreadyExistsError, AlterError } from "../errors.ts";
import {
  detectFts,
  type FtsIndex,
  ftsIndexes,
  ftsIndexesOf,
  type FtsVersion,
  requireFts,
} from "./detect.ts";
import { type FtsLabel, indexedLabels, labelSql } from "./labels.ts";
import { ftsTriggers, ftsTriggerSql } from "./triggers.ts";
import {
  columnNames,
  findName,
  findObject,
  requireColumns,
  requireTable,
  requireTableOrView,
  rowidAlias,
  rowidName,
  tableTraits,
} from "../introspect.ts";

/** How to index a table's text. */
export interface EnableFtsOptions {
  /** Default: FTS5. */
  ftsVersion?: FtsVersion;
  /** A SQLite tokenizer with its arguments, such as `porter` or `unicode61 remove_diacritics 2`. */
  tokenize?: string;
  /** Keep the index up to date as rows change. */
  createTriggers?: boolean;
  /** Replace the existing index, if it differs from this one. */
  replace?: boolean;
  /** Default: `TABLE_fts`. */
  name?: string;
  /** Index these labels in place of their ids. Only for FTS5 without triggers. */
  labels?: readonly FtsLabel[];
}

/** Create a full-text index of some columns, and fill it. */
export function enableFts(
  connection: Connection,
  table: string,
  columns: readonly string[],
  options: EnableFtsOptions = {},
): void {
  const { createTriggers = false, labels = [] } = options;
  connection.transaction(() => {
    table = requireTable(connection, table);
    const index = planIndex(connection, table, columns, options);
    const triggers = createTriggers ? ftsTriggerSql(table, index) : [];
    if (findObject(connection, index.name)) {
      const existing = replaceableIndex(connection, index, options);
      if (labels.length === 0 && isSame(connection, existing, index, triggers)) return;
      dropIndex(connection, existing);
    }
    connection.run(createSql(index));
    copyText(connection, table, index, labels);
    for (const sql of triggers) connection.run(sql);
  });
}

function planIndex(
  connection: Connection,
  table: string,
  columns: readonly string[],
  { ftsVersion = "FTS5", tokenize, name = `${table}_fts`, labels, createTriggers }:
    EnableFtsOptions,
): FtsIndex {
  if (columns.length === 0) throw new UsageError("A full-text index needs at least one column.");
  if (ftsVersion !== "FTS4" && ftsVersion !== "FTS5") {
    throw new UsageError(`ftsVersion is FTS4 or FTS5, not ${ftsVersion}.`);
  }
  if (labels?.length && (createTriggers || ftsVersion !== "FTS5")) {
    throw new UsageError("Labels can be indexed only with FTS5, and without triggers.");
  }
  // A column named rowid hides the real one, unless it is the real one.
  const hidesRowid = foldName(rowidAlias(connection, table) ?? "") !== "rowid";
  const contentRowid = hidesRowid ? rowidName(columnNames(connection, table)) : "rowid";
  if (tableTraits(connection, table)?.withoutRowid || contentRowid === undefined) {
    throw new AlterError(`Table "${table}" has no rowid, which a full-text index needs.`);
  }
  if (ftsVersion === "FTS4" && contentRowid !== "rowid") {
    throw new AlterError(`FTS4 cannot index "${table}", which has a column named rowid. Use FTS5.`);
  }
  return {
    name,
    version: ftsVersion,
    columns: [...new Set(requireColumns(connection, table, columns))],
    content: table,
    contentRowid,
    tokenize: tokenize || undefined,
  };
}

function createSql({ name, version, columns, content, contentRowid, tokenize }: FtsIndex): string {
  const lines = [quoteNames(columns)];
  if (tokenize) {
    // FTS4 wants the tokenizer and each of its arguments as separate words.
    const words = version === "FTS4" ? tokenize.match(/'[^']*'|"[^"]*"|\S+/g) ?? [] : [tokenize];
    const isQuoted = (word: string): boolean => /^('[^']*'|"[^"]*")$/.test(word);
    lines.push(
      `tokenize=${words.map((word) => isQuoted(word) ? word : quoteValue(word)).join(" ")}`,
    );
  }
  lines.push(`content=${quoteName(content!)}`);
  if (contentRowid !== "rowid") lines.push(`content_rowid=${quoteName(contentRowid)}`);
  return `CREATE VIRTUAL TABLE ${quoteName(name)} USING ${version} (\n    ${
    lines.join(",\n    ")
  }\n)`;
}

function replaceableIndex(
  connection: Connection,
  { name, content }: FtsIndex,
  { replace }: EnableFtsOptions,
): FtsIndex {
  const existing = ftsIndexesOf(connection, content!)
    .find((index) => foldName(index.name) === foldName(name));
  if (existing && replace) return existing;
  throw new AlreadyExistsError(
    `table "${name}" already exists${existing ? "" : `, and is not an index of "${content}".`}`,
  );
}

function isSame(
  connection: Connection,
  existing: FtsIndex,
  wanted: FtsIndex,
  triggers: string[],
): boolean {
  const triggerCount = ftsTriggers(connection, existing.name).length;
  return createSql(existing) === createSql(wanted) && triggerCount === triggers.length;
}

function copyText(
  connection: Connection,
  table: string,
  { name, columns, contentRowid }: FtsIndex,
  labels: readonly FtsLabel[] = [],
): void {
  const cells = columns.map((column) => {
    const label = labels.find((label) => foldName(label.column) === foldName(column));
    return label ? labelSql(label) : `source.${quoteName(column)}`;
  });
  connection.run(
    `INSERT INTO ${quoteName(name)} (rowid, ${quoteNames(columns)})\n` +
      `SELECT source.${quoteName(contentRowid)}, ${cells.join(", ")} ` +
      `FROM ${quoteName(table)} AS source`,
  );
}

function instruct(connection: Connection, { name }: FtsIndex, instruction: string): void {
  connection.run(`INSERT INTO ${quoteName(name)} (${quoteName(name)}) VALUES (?)`, [instruction]);
}

/** Bring the index up to date with its table. No row is ever indexed twice. */
export function populateFts(
  connection: Connection,
  table: string,
  columns: readonly string[] = [],
): void {
  connection.transaction(() => {
    columns = requireColumns(connection, table, columns);
    // One that keeps its own text, or none, is tied to its table by name alone.
    const index = ftsIndexesOf(connection, `${table}_fts`)[0] ?? requireFts(connection, table);
    const missing = columns.find((column) => findName(column, index.columns) === undefined);
    if (missing !== undefined) {
      throw new AlterError(
        `"${index.name}" does not index the column "${missing}". Use enable-fts --replace to add it.`,
      );
    }
    if (index.content || foldName(index.name) === foldName(table)) {
      return rebuild(connection, index);
    }
    if (index.content === "") instruct(connection, index, "delete-all");
    else {
      connection.run(
        `DELETE FROM ${quoteName(index.name)} WHERE rowid IN (SELECT rowid FROM ${
          quoteName(table)
        })`,
      );
    }
    copyText(connection, table, columns.length > 0 ? { ...index, columns: [...columns] } : index);
  });
}

/** Make a table's indexes afresh from its rows; with no table, every index that can be. */
export function rebuildFts(connection: Connection, table?: string): void {
  connection.transaction(() => {
    if (table !== undefined) requireFts(connection, table);
    const indexes = table === undefined
      ? ftsIndexes(connection).filter((index) => index.content !== "")
      : ftsIndexesOf(connection, table);
    for (const index of indexes) rebuild(connection, index);
  });
}

function rebuild(connection: Connection, index: FtsIndex): void {
  const labels = indexedLabels(connection, index);
  instruct(connection, index, labels.length === 0 ? "rebuild" : "delete-all");
  if (labels.length > 0) copyText(connection, index.content!, index, labels);
}

/** Merge the pieces of a table's indexes, or of all, which makes them smaller and quicker. */
export function optimizeFts(connection: Connection, table?: string): void {
  connection.transaction(() => {
    const indexes = table === undefined
      ? ftsIndexes(connection)
      : ftsIndexesOf(connection, requireTableOrView(connection, table));
    for (const index of indexes) instruct(connection, index, "optimize");
  });
}

/** Drop a table's full-text index and its triggers. Does nothing if it has none. */
export function disableFts(connection: Connection, table: string): void {
  connection.transaction(() => {
    const index = detectFts(connection, table);
    if (index) dropIndex(connection, index);
  });
}

function dropIndex(connection: Connection, { name, content }: FtsIndex): void {
  if (content === undefined) {
    throw new AlterError(`"${name}" holds the only copy of its text. Use drop-table to remove it.`);
  }
  for (const trigger of ftsTriggers(connection, name)) {
    if (trigger.doesMore) {
      throw new AlterError(
        `The trigger "${trigger.name}" writes to "${name}" and does other work too. ` +
          "Change or drop it first.",
      );
    }
    connection.run(`DROP TRIGGER ${quoteName(trigger.name)}`);
  }
  connection.run(`DROP TABLE ${quoteName(name)}`);
}
