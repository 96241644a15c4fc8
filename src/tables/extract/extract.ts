// Moving columns into a lookup table, and leaving a foreign key in their place.
import { UsageError } from "../../base/errors.ts";
import { didYouMean } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { type ByColumn, entriesOf } from "../create/create-table.ts";
import { hasConstraint, type TableDefinition } from "../definition/definition.ts";
import { respellDefaults, respellTypes } from "../definition/spelling.ts";
import { inUse } from "../transform/dependents.ts";
import { AlterError, NoColumnError } from "../errors.ts";
import { indexOnKey, splitDefinition } from "./definition.ts";
import { fillLookup, type Lookup } from "./lookup.ts";
import { nameList, type Names } from "../create/foreign-key-spec.ts";
import { findColumn, findName, findTable, foreignKeysTo } from "../introspect.ts";
import { ID_KEY, type LookupKey, lookupKey, referringType } from "../create/lookup-key.ts";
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
  /** The columns' names in the lookup table. One that is named like its key holds the keys. */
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
  const resolve = (name: string): string => {
    const found = findColumn(name, namesOf(before));
    if (found !== undefined) return found;
    const hint = didYouMean(name, namesOf(before));
    throw new NoColumnError(
      `Invalid columns: table "${before.name}" has no column "${name}".${hint}`,
    );
  };
  const names = [...new Set(nameList(columns).map(resolve))];
  if (names.length === 0) throw new UsageError("Name at least one column to extract.");
  const lookupName = options.table ??
    names.map((name) => nameList(columns).includes(name) ? name : name.trim()).join("_");
  const key = options.fkColumn ?? `${lookupName}_id`;
  const source = structuredClone(before);
  respellTypes(source);
  respellDefaults(source.columns);
  const moved = lookupColumns(names, entriesOf(options.rename).map(([a, b]) => [resolve(a), b]));
  const lookup: Lookup = {
    name: findTable(connection, lookupName) ?? lookupName,
    source,
    columns: moved,
    key: findTable(connection, lookupName) !== undefined && !sameName(lookupName, source.name)
      ? lookupKey(connection, lookupName)
      : newKey(source, moved),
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
  const taken = new Set<string>();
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

/** A column that is to be called `id` brings the keys. Otherwise the rows are numbered. */
function newKey(source: TableDefinition, moved: Lookup["columns"]): LookupKey {
  const column = source.columns.find(({ name }) => sameName(moved.get(name) ?? "", ID_KEY.name));
  if (!column) return ID_KEY;
  return { name: moved.get(column.name)!, type: referringType(column.type), hasDefault: false };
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
