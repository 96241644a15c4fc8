// The lookup table of an extract. Values match only if they are the very same.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteNames } from "../../sqlite/quote.ts";
import { freeName } from "../create/create-index.ts";
import { alreadyExists } from "../create/create-table.ts";
import { type Constraint, hasConstraint, type TableDefinition } from "../definition/definition.ts";
import { definitionSql } from "../definition/sql.ts";
import { AlterError } from "../errors.ts";
import { findName, findObject, indexColumns, indexesOf, rowidAlias } from "../introspect.ts";
import { sameNames } from "../transform/key-checks.ts";
import { sameName } from "../transform/mentions.ts";
import { readDefinition } from "../transform/rebuild.ts";
import { altersValues, storageOf } from "../transform/retype.ts";
import type { SchemaChange } from "../transform/schema-change.ts";

export interface Lookup {
  name: string;
  source: TableDefinition;
  /** From each extracted column to its name in the lookup table. */
  columns: ReadonlyMap<string, string>;
}

/** Create or check the table, add the values that it lacks, and return the SQL for a row's id. */
export function fillLookup(change: SchemaChange, lookup: Lookup, wanted: TableDefinition): string {
  const { connection } = change;
  const existing = findObject(connection, lookup.name);
  if (existing && existing.type !== "table") throw alreadyExists(existing);
  if (!existing) change.run(definitionSql(wanted));
  const definition = existing ? readDefinition(connection, lookup.name) : wanted;
  if (existing) refuseMisfit(connection, lookup, definition, wanted);
  refuseEqualNumbers(connection, lookup, existing !== undefined);

  const [source, target] = [quoteName(lookup.source.name), quoteName(lookup.name)];
  const pairs = Array.from(lookup.columns, ([from, to]) => ({
    from: `${source}.${quoteName(from)}`,
    to: `${target}.${quoteName(to)} COLLATE BINARY`,
  }));
  // The plus keeps the two columns' affinities from making '1' equal to 1.
  const match = `SELECT "id" FROM ${target} WHERE ` +
    pairs.map(({ from, to }) => `${to} IS +${from}`).join(" AND ");
  const hasValue = pairs.map(({ from }) => `${from} IS NOT NULL`).join(" OR ");
  const distinct = `SELECT DISTINCT ${
    Array.from(lookup.columns.keys(), quoteName).map((name) => `${name} COLLATE BINARY AS ${name}`)
      .join(", ")
  } FROM ${source} NOT INDEXED`;
  const insert = `INSERT OR ABORT INTO ${target} (${quoteNames([...lookup.columns.values()])}) ` +
    `SELECT * FROM (${distinct} LIMIT -1) AS ${source} WHERE (${hasValue})`;
  if (!existing) change.run(insert);
  indexValues(change, lookup, definition);
  if (existing) change.run(`${insert} AND NOT EXISTS (${match})`);
  // Only a table that was there before can have a row of nulls to match.
  return existing ? `CASE WHEN ${hasValue} THEN (${match}) END` : `(${match})`;
}

function indexValues(change: SchemaChange, lookup: Lookup, definition: TableDefinition): void {
  const { connection } = change;
  const names = [...lookup.columns.values()];
  const isIndexed = indexesOf(connection, lookup.name).some(({ name, partial }) => {
    const keys = indexColumns(connection, name).filter(({ key }) => key);
    return !partial && keys.every(({ coll }) => sameName(coll, "binary")) &&
      sameNames(keys.map((key) => key.name ?? ""), names);
  });
  if (isIndexed) return;
  const terms = names.map((name) => {
    const column = definition.columns.find((column) => sameName(column.name, name))!;
    return quoteName(name) + (hasConstraint(column, "collate") ? " COLLATE BINARY" : "");
  });
  const index = freeName(connection, ["idx", lookup.name, ...names].join("_"));
  change.run(
    `CREATE UNIQUE INDEX ${quoteName(index)}\n    ON ${quoteName(lookup.name)} (${
      terms.join(", ")
    })`,
  );
}

/** An existing table must hold the values unaltered, under the rules that they had. */
function refuseMisfit(
  connection: Connection,
  { name, source, columns }: Lookup,
  existing: TableDefinition,
  wanted: TableDefinition,
): void {
  const refuse = (fault: string): never => {
    throw new AlterError(`The table "${name}" exists, but ${fault}. Name another with --table.`);
  };
  const requireAll = (needed: Constraint[], present: Constraint[]): void => {
    const missing = needed.find(({ sql }) => !present.some((other) => sameName(other.sql, sql)));
    if (missing) refuse(`it lacks the constraint ${missing.sql}`);
  };
  if (!findName(rowidAlias(connection, name) ?? "", ["id"])) {
    refuse('it has no INTEGER PRIMARY KEY named "id"');
  }
  requireAll(wanted.constraints, existing.constraints);
  for (const [from, to] of columns) {
    const needed = wanted.columns.find((column) => column.name === to)!;
    const column = existing.columns.find((column) => sameName(column.name, to)) ??
      refuse(`it has no column "${to}"`);
    requireAll(needed.constraints, column.constraints);
    const storage = storageOf(column.type, existing.strict);
    if (storage === storageOf(needed.type, source.strict)) continue;
    if (altersValues(connection, source.name, from, storage)) {
      refuse(`its ${column.type} column "${to}" would alter the values of "${from}"`);
    }
  }
}

/** A column with no type may hold both 1 and 1.0, which would come out as one value. */
function refuseEqualNumbers(connection: Connection, lookup: Lookup, exists: boolean): void {
  const { source, columns, name } = lookup;
  for (const { name: from, type } of source.columns.filter((column) => columns.has(column.name))) {
    if (storageOf(type, source.strict) !== "blob") continue;
    const values = `SELECT ${quoteName(from)} AS v FROM ${quoteName(source.name)}` +
      (exists ? ` UNION ALL SELECT ${quoteName(columns.get(from)!)} FROM ${quoteName(name)}` : "");
    const number = connection.value(
      `SELECT v FROM (${values}) WHERE typeof(v) = 'real' INTERSECT ` +
        `SELECT v FROM (${values}) WHERE typeof(v) = 'integer'`,
    );
    if (number === undefined) continue;
    throw new AlterError(
      `"${from}" holds both ${number} and ${number}.0, which a lookup table cannot tell apart. ` +
        "Give the column a type first.",
    );
  }
}
