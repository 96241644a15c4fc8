import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import { addColumn } from "../create/add-column.ts";
import { affinityOf, sqlType, type TypeName } from "../column-types.ts";
import {
  type ByColumn,
  createLookupTables,
  createTable,
  type CreateTableOptions,
  planTable,
  type TablePlan,
} from "../create/create-table.ts";
import { defaultSql } from "../create/defaults.ts";
import { respelledDefault } from "../definition/spelling.ts";
import { AlterError } from "../errors.ts";
import { referencesSql } from "../create/foreign-key-spec.ts";
import {
  type Column,
  columnNames,
  columnsOf,
  findName,
  findTable,
  type ForeignKey,
  foreignKeysOf,
  primaryKeys,
  tableTraits,
} from "../introspect.ts";
import { sameNames } from "./key-checks.ts";
import { ensureUniqueIndex } from "../lookups/extracts.ts";
import { transform, type TransformOptions } from "./transform.ts";

/**
 * Create a table, or change the one that exists to match. Columns that are not listed are dropped.
 * What the options leave out stays as it is, and a table that matches is not touched.
 */
export function createOrTransform(
  connection: Connection,
  table: string,
  columns: ByColumn<TypeName>,
  options: CreateTableOptions & Pick<TransformOptions, "note"> = {},
): void {
  if (options.replace || options.ignore || findTable(connection, table) === undefined) {
    return createTable(connection, table, columns, options);
  }
  connection.transaction(() => {
    createLookupTables(connection, options.extracts);
    const plan = planTable(connection, table, columns, options);
    addNewColumns(connection, table, plan);
    // A new primary key can leave work for a second pass: its own column, and what the old implied.
    for (let pass = 0; pass < 2; pass++) {
      const changes = differences(connection, table, plan, options);
      if (Object.keys(changes).length === 0) break;
      transform(connection, table, { ...changes, note: options.note });
    }
    for (const names of plan.unique) ensureUniqueIndex(connection, table, names);
  });
}

function addNewColumns(connection: Connection, table: string, plan: TablePlan): void {
  const stored = new Map(columnsOf(connection, table).map((c) => [foldName(c.name), c]));
  for (const [name, type] of plan.types) {
    const [existing, generated] = [stored.get(foldName(name)), plan.generated.get(name)];
    if (existing && generated !== undefined && !existing.generated) {
      throw new AlterError(`"${name}" holds values, so it cannot be made a generated column.`);
    }
    // transform() fills a new INTEGER PRIMARY KEY with the rowids.
    const isRowid = plan.pk.length === 1 && plan.pk[0] === name && sqlType(type) === "INTEGER";
    if (existing || isRowid) continue;
    // With its default from the start, so that the rows that exist get it.
    const notNullDefault = plan.notNull.has(name) ? plan.defaults.get(name) : undefined;
    addColumn(connection, table, name, { type, generated, notNullDefault });
  }
}

function differences(
  connection: Connection,
  table: string,
  plan: TablePlan,
  { notNull, defaults, columnOrder, foreignKeys, strict }: CreateTableOptions,
): TransformOptions {
  const names = [...plan.types.keys()];
  const kept = columnsOf(connection, table).flatMap((column): Column[] => {
    const name = findName(column.name, names);
    return name === undefined ? [] : [{ ...column, name }];
  });
  const where = <T>(
    differs: (column: Column) => boolean,
    wanted: (name: string) => T,
  ): [string, T][] => kept.filter(differs).map(({ name }) => [name, wanted(name)]);
  const hasWantedDefault = (column: Column): boolean => {
    const wanted = bare(defaultSql(plan.defaults.get(column.name) ?? null));
    const respelled = respelledDefault(wanted, sqlType(plan.types.get(column.name)!));
    return [wanted, respelled].includes(bare(column.defaultSql ?? "NULL"));
  };
  const stored = columnNames(connection, table);
  const traits = tableTraits(connection, table)!;
  const keyIsNotNull = traits.strict || traits.withoutRowid;
  const lists = {
    drop: stored.filter((name) => findName(name, names) === undefined),
    types: where(
      ({ name, type }) => affinityOf(type) !== affinityOf(sqlType(plan.types.get(name)!)),
      (name) => plan.types.get(name)!,
    ),
    notNull: where(
      (column) =>
        notNull !== undefined && column.notNull !== plan.notNull.has(column.name) &&
        !(keyIsNotNull && column.pk && column.notNull),
      (name) => plan.notNull.has(name),
    ),
    defaults: where(
      (column) => defaults !== undefined && !hasWantedDefault(column),
      (name) => plan.defaults.get(name) ?? null,
    ),
  };
  const changes: TransformOptions = Object.fromEntries(
    Object.entries(lists).filter(([, list]) => list.length > 0),
  );
  if (plan.pk.length > 0 && !sameNames(plan.pk, primaryKeys(connection, table))) {
    changes.pk = plan.pk;
  }
  const first = names.filter((name) => findName(name, columnOrder ?? []) !== undefined);
  if (!sameNames(first, stored.slice(0, first.length))) changes.columnOrder = first;
  if (
    foreignKeys &&
    !sameNames(keyTexts(plan.foreignKeys), keyTexts(foreignKeysOf(connection, table)))
  ) {
    changes.foreignKeys = plan.foreignKeys;
  }
  if (strict !== undefined && strict !== traits.strict) changes.strict = strict;
  return changes;
}

/** SQLite reports a default without its outer parentheses. */
function bare(sql: string): string {
  return sql.replace(/^[(\s]+|[)\s]+$/g, "");
}

function keyTexts(keys: ForeignKey[]): string[] {
  return keys.map((key) => foldName(`${key.columns} ${referencesSql(key)}`)).sort();
}
