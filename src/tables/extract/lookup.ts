// The lookup table of an extract. Values match only if they are the very same.
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName, quoteValue } from "../../sqlite/quote.ts";
import { freeName } from "../create/create-index.ts";
import { alreadyExists } from "../create/create-table.ts";
import { type Constraint, hasConstraint, type TableDefinition } from "../definition/definition.ts";
import { definitionSql } from "../definition/sql.ts";
import { AlterError } from "../errors.ts";
import { findObject, indexColumns, indexesOf } from "../introspect.ts";
import type { LookupKey } from "../create/lookup-key.ts";
import { LookupTable } from "../lookups/lookup-table.ts";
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
  key: LookupKey;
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
  const match = `SELECT ${target}.${quoteName(lookup.key.name)} FROM ${target} WHERE ` +
    pairs.map(({ from, to }) => `${to} IS +${from}`).join(" AND ");
  const hasValue = pairs.map(({ from }) => `${from} IS NOT NULL`).join(" OR ");
  const distinct = `SELECT DISTINCT ${
    Array.from(lookup.columns.keys(), quoteName).map((name) => `${name} COLLATE BINARY AS ${name}`)
      .join(", ")
  } FROM ${source} NOT INDEXED`;
  const rows = `SELECT * FROM (${distinct} LIMIT -1) AS ${source} WHERE (${hasValue})`;
  const table = new LookupTable(connection, lookup.name, [...lookup.columns.values()]);
  const missing = `${rows} AND NOT EXISTS (${match})`;
  if (table.hasOwnKeys) refuseBadKeys(connection, lookup, missing);
  if (!existing) table.add(rows);
  indexValues(change, lookup, definition);
  if (existing) table.add(missing);
  // Only a table that was there before can have a row of nulls to match.
  return existing ? `CASE WHEN ${hasValue} THEN (${match}) END` : `(${match})`;
}

/** Where the data brings the keys, each must stand for one set of values. */
function refuseBadKeys(connection: Connection, lookup: Lookup, missing: string): void {
  const { name, key, columns } = lookup;
  const [from] = [...columns].find(([, to]) => sameName(to, key.name))!;
  const value = quoteName(from);
  const bad = connection.value(
    `SELECT ${value} FROM (${missing}) GROUP BY 1 HAVING ${value} IS NULL OR count(*) > 1 ` +
      `OR ${value} IN (SELECT ${quoteName(key.name)} FROM ${quoteName(name)})`,
  );
  if (bad === undefined) return;
  const fault = bad === null
    ? "it is null in a row whose other extracted columns are not"
    : `${quoteValue(bad)} goes with more than one set of values`;
  throw new AlterError(
    `"${from}" cannot be the key "${key.name}" of "${name}": ${fault}. ` +
      "Mend the rows, or give the column another name with --rename.",
  );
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
    const missing = needed.find(({ kind, sql }) =>
      kind !== "primary key" && !present.some((other) => sameName(other.sql, sql))
    );
    if (missing) refuse(`it lacks the constraint ${missing.sql}`);
  };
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
