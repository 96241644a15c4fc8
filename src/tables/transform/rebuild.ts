// Giving a table a new definition: make another, copy the rows, and put it in the first one's place.
import type { Connection } from "../../sqlite/connection.ts";
import { ConstraintError, SqliteError } from "../../sqlite/error.ts";
import { quoteName, quoteNames, quoteValue } from "../../sqlite/quote.ts";
import { alreadyExists } from "../create/create-table.ts";
import { parseCreateTable, type TableDefinition } from "../definition/definition.ts";
import { definitionSql } from "../definition/sql.ts";
import { refuseIfPositional, refuseIfTiedByName, refuseIfUsed, watchViews } from "./dependents.ts";
import { AlterError } from "../errors.ts";
import { ftsIndexes } from "../fts/detect.ts";
import { indexedLabels } from "../fts/labels.ts";
import { enableFts } from "../fts/fts.ts";
import {
  findName,
  findObject,
  findTable,
  requireTable,
  rowidAlias,
  rowidName,
  tableTraits,
} from "../introspect.ts";
import { sameNames, watchKeys } from "./key-checks.ts";
import { attachedTo, mentions, tableAndViews } from "./mentions.ts";
import type { Rebuild } from "./plan.ts";
import {
  dropSql,
  orAbort,
  type SchemaChange,
  storedObjects,
  temporaryName,
} from "./schema-change.ts";

/** The definition of an ordinary table. */
export function readDefinition(connection: Connection, table: string): TableDefinition {
  const name = requireTable(connection, table);
  const { kind } = tableTraits(connection, name)!;
  if (kind !== "table" || name.startsWith("sqlite_")) {
    const what = kind === "virtual" ? "a virtual table" : "managed by SQLite";
    throw new AlterError(`"${name}" is ${what}, and its definition cannot be changed.`);
  }
  return parseCreateTable(findObject(connection, name)!.sql!);
}

export function namesOf({ columns }: TableDefinition): string[] {
  return columns.map(({ name }) => name);
}

export function rebuildTable(change: SchemaChange, plan: Rebuild): void {
  const { connection } = change;
  const { before, after, removed, retyped = [], keepTable } = plan;
  const table = before.name;
  const taken = keepTable !== undefined && findObject(connection, keepTable);
  if (taken) throw alreadyExists(taken);
  refuseIfUsed(change, table, removed);
  refuseIfTiedByName(change, table, removed);
  if (!sameNames(namesOf(before), namesOf(after))) refuseIfPositional(change, table);
  const checks = [
    watchViews(change, table),
    watchKeys(connection, table, change.isRehearsal ? [] : retyped),
  ];
  const attached = attachedTo(storedObjects(connection), table);
  const wasAnalyzed = findTable(connection, "sqlite_stat1") !== undefined &&
    connection.value("select 1 from sqlite_stat1 where tbl = ? collate nocase", [table]);

  const fresh = temporaryName(table);
  const reindex = withTableName(table, fresh, () => {
    change.run(definitionSql(after, fresh));
    const rowidsMove = movesRowids(connection, plan, fresh);
    const reindex = planReindex(change, table, rowidsMove, retyped);
    copyRows(change, plan, fresh);
    return reindex;
  });
  if (keepTable === undefined) change.run(`DROP TABLE ${quoteName(table)}`);
  else {
    for (const object of attached) change.run(dropSql(object));
    change.renameTable(table, keepTable);
  }
  change.renameTable(fresh, table);
  for (const { sql } of attached) change.run(sql);
  reindex();
  if (wasAnalyzed) change.runOnRows(`ANALYZE ${quoteName(table)}`);
  for (const check of checks) check();
}

/** SQLite's complaints would name the temporary table. */
function withTableName<T>(table: string, fresh: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    const message = `Cannot change "${table}": ${error.message.replaceAll(fresh, table)}.`;
    if (error instanceof ConstraintError) throw new ConstraintError(message, error.extendedCode);
    throw error.code === "SQLITE_ERROR" ? new AlterError(message, { cause: error }) : error;
  }
}

function copyRows(change: SchemaChange, { before, after, values }: Rebuild, fresh: string): void {
  const [source, target] = [quoteName(before.name), quoteName(fresh)];
  let columns = values;
  const alias = rowidAlias(change.connection, fresh);
  const name = rowidName([...namesOf(before), ...namesOf(after)]);
  if (!before.withoutRowid && !after.withoutRowid && (alias === undefined || !values.has(alias))) {
    if (name === undefined) {
      throw new AlterError(`The rowids of ${source} cannot be kept: columns hide all their names.`);
    }
    columns = new Map([[alias ?? name, quoteName(name)], ...values]);
  } else if (change.isRehearsal && alias !== undefined && name !== undefined) {
    // Printed SQL names the rowid too, as sqlite-utils' does: it holds if the key is edited out.
    const old = rowidAlias(change.connection, before.name);
    if (old !== undefined && values.get(alias) === quoteName(old)) {
      columns = new Map([[name, quoteName(name)], ...values]);
    }
  }
  const sql = definitionSql(after);
  if (mentions(sql, ["autoincrement"]) && findTable(change.connection, "sqlite_sequence")) {
    change.run(
      `INSERT INTO sqlite_sequence SELECT ${quoteValue(fresh)}, seq FROM sqlite_sequence ` +
        `WHERE name = ${quoteValue(before.name)}`,
    );
  }
  change.runOnRows(
    `INSERT${orAbort(sql)} INTO ${target} (${quoteNames([...columns.keys()])})\n` +
      `   SELECT ${[...columns.values()].join(", ")} FROM ${source}`,
  );
}

/** A column that becomes the INTEGER PRIMARY KEY replaces the rowids, so it must hold integers. */
function movesRowids(connection: Connection, { before, values }: Rebuild, fresh: string): boolean {
  const alias = rowidAlias(connection, fresh);
  const value = alias === undefined ? undefined : values.get(alias);
  if (value === undefined || alias === rowidAlias(connection, before.name)) return false;
  const source = quoteName(before.name);
  const stray = connection.value(
    `select quote(${value}) from ${source} where ${value} is null or ` +
      `cast(${value} as integer) <> +${value} limit 1`,
  );
  if (stray !== undefined) {
    throw new AlterError(
      `"${alias}" cannot be the INTEGER PRIMARY KEY of ${source}, because it holds ${stray}.`,
    );
  }
  const rowid = rowidName(namesOf(before));
  return rowid === undefined ||
    connection.value(`select 1 from ${source} where ${rowid} <> ${value} limit 1`) === 1;
}

/** Call the result after the rebuild, to refill the full-text indexes that it has put out of date. */
function planReindex(
  change: SchemaChange,
  table: string,
  rowidsMove: boolean,
  retyped: string[],
): () => void {
  const { connection } = change;
  const objects = storedObjects(connection);
  const sources = tableAndViews(objects, table);
  const indexes = ftsIndexes(connection).filter(({ content }) =>
    content && findName(content, sources)
  );
  const tied = rowidsMove &&
    objects.find(({ name, sql }) =>
      sql.startsWith("CREATE VIRTUAL") && !indexes.some((index) => index.name === name) &&
      attachedTo(objects, table).some(({ sql }) =>
        mentions(sql, [name]) && mentions(sql, ["rowid"])
      )
    );
  if (tied) {
    throw new AlterError(
      `The new primary key would change the rowids of "${table}", by which "${tied.name}" knows ` +
        "its rows. Drop that and its triggers first.",
    );
  }
  const stale = indexes
    .filter(({ columns }) => rowidsMove || columns.some((column) => findName(column, retyped)))
    .map((index) => ({ ...index, labels: indexedLabels(connection, index) }));
  return () => {
    for (const { name, columns, tokenize, labels } of stale) {
      const sql = `INSERT INTO ${quoteName(name)} (${quoteName(name)}) VALUES ('rebuild')`;
      const withLabels = (): void =>
        enableFts(connection, table, columns, { name, tokenize, labels, replace: true });
      change.runOnRows(sql, labels.length > 0 ? withLabels : undefined);
    }
  };
}
