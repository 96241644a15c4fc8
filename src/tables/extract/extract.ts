// Moving columns into a lookup table, and leaving a foreign key in their place.
import { UsageError } from "../../base/errors.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { type ByColumn, entriesOf } from "../create/create-table.ts";
import { hasConstraint } from "../definition/definition.ts";
import { respellDefaults, respellTypes } from "../definition/spelling.ts";
import { inUse } from "../transform/dependents.ts";
import { AlterError } from "../errors.ts";
import { indexOnKey, splitDefinition } from "./definition.ts";
import { fillLookup, type Lookup } from "./lookup.ts";
import { nameList, type Names } from "../create/foreign-key-spec.ts";
import { findName, findTable, foreignKeysTo, resolveColumn } from "../introspect.ts";
import { describeKey } from "../transform/key-checks.ts";
import { attachedTo, sameName } from "../transform/mentions.ts";
import { namesOf, readDefinition, rebuildTable } from "../transform/rebuild.ts";
import { dropSql, SchemaChange, storedObjects } from "../transform/schema-change.ts";

/** Where extracted columns go. */
export interface ExtractOptions {
  /** The lookup table. Default: the columns' names, joined by `_`. One that exists is added to. */
  table?: string;
  /** The column that takes their place. Default: `TABLE_id`. It may have the name of one of them. */
  fkColumn?: string;
  /** The columns' names in the lookup table. */
  rename?: ByColumn<string>;
}

/** Store each distinct value of some columns once, in a lookup table. One transaction. */
export function extract(
  connection: Connection,
  table: string,
  columns: Names,
  options: ExtractOptions = {},
): void {
  using change = new SchemaChange(connection);
  const before = readDefinition(connection, table);
  const resolve = (name: string): string => resolveColumn(name, namesOf(before), before.name);
  const names = [...new Set(nameList(columns).map(resolve))];
  if (names.length === 0) throw new UsageError("Name at least one column to extract.");
  const lookupName = options.table ?? names.join("_");
  const key = options.fkColumn ?? `${lookupName}_id`;
  const source = structuredClone(before);
  respellTypes(source);
  respellDefaults(source.columns);
  const lookup: Lookup = {
    name: findTable(connection, lookupName) ?? lookupName,
    source,
    columns: lookupColumns(names, entriesOf(options.rename).map(([a, b]) => [resolve(a), b])),
  };
  refuseClashes(connection, lookup, key);

  const { after, wanted } = splitDefinition(lookup, key);
  const idSql = fillLookup(change, lookup, wanted);
  const values = new Map(
    after.columns.filter((column) => !hasConstraint(column, "generated"))
      .map(({ name }) => [name, name === key ? idSql : quoteName(name)]),
  );
  const indexes = attachedTo(storedObjects(connection), before.name).flatMap((index) => {
    const sql = indexOnKey(index, lookup, key);
    if (sql !== undefined) change.run(dropSql(index));
    return sql ?? [];
  });
  rebuildTable(change, { before, after, values, removed: names });
  for (const sql of indexes) change.run(sql);
  change.commit();
}

function lookupColumns(names: string[], renames: [string, string][]): Map<string, string> {
  const columns = new Map([...names.map((name): [string, string] => [name, name]), ...renames]);
  if (columns.size > names.length) {
    throw new UsageError(`"${[...columns.keys()].at(-1)}" is to be renamed, but not extracted.`);
  }
  const taken = new Set(["id"]);
  for (const name of columns.values()) {
    if (taken.has(foldName(name))) {
      throw new AlterError(
        `The lookup table would have two columns named "${name}". Use --rename.`,
      );
    }
    taken.add(foldName(name));
  }
  return columns;
}

function refuseClashes(
  connection: Connection,
  { name, source, columns }: Lookup,
  key: string,
): void {
  if (sameName(name, source.name)) {
    throw new AlterError(`"${name}" cannot be its own lookup table. Name another with --table.`);
  }
  if (findName(key, namesOf(source).filter((column) => !columns.has(column)))) {
    throw new AlterError(
      `"${source.name}" already has a column "${key}". Name another with --fk-column.`,
    );
  }
  for (const inbound of foreignKeysTo(connection, source.name)) {
    const used = inbound.otherColumns.find((column) => findName(column, [...columns.keys()]));
    if (used) throw inUse(source.name, used, `the foreign key ${describeKey(inbound)}`);
  }
}
