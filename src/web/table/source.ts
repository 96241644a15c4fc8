import type { SqlValue } from "../../base/value.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { type Affinity, affinityOf } from "../../tables/column-types.ts";
import { detectFts, type FtsIndex } from "../../tables/fts/detect.ts";
import {
  columnsOf,
  findName,
  findObject,
  type ForeignKey,
  foreignKeysOf,
  primaryKeys,
  rowidAlias,
  rowidName,
  tableNames,
  tableTraits,
  viewNames,
} from "../../tables/introspect.ts";
import { noSuch } from "../views/page-error.ts";
import type { ServedDatabase } from "../served-database.ts";
import type { Content } from "../views/html.ts";
import { pathTo } from "../views/urls.ts";
import { encodeKey } from "./keys.ts";

/** Rows that can be browsed: a table, a view, or a history as of some time. */
export interface Source {
  database: ServedDatabase;
  name: string;
  /** What follows FROM. */
  from: string;
  /** In the order in which they are shown. */
  columns: string[];
  affinities: Map<string, Affinity>;
  /** The columns that name a row. They need not be among those shown. */
  keys: string[];
  /** Columns that are never null and together unique, in the rows' natural order; or none. */
  order: string[];
  /** The page of the row with these keys. */
  rowHref?(keys: SqlValue[]): string;
  /** The column whose values link to the rows' pages. */
  linked?: string;
  /** How a value looks, if not as it is stored. */
  shown?(column: string, value: SqlValue): Content;
  /** Those of one column, by that column. */
  foreignKeys: Map<string, ForeignKey>;
  fullText?: FtsIndex;
  /** Where a search looks when there is no full-text index. Default: in every column. */
  searched?: string[];
}

export function tableHref(database: ServedDatabase, table: string): string {
  return database.href + pathTo(table);
}

export function tableSource(database: ServedDatabase, table: string): Source {
  return database.remember(
    `source ${table}`,
    () => describe(database, storedName(database, table)),
  );
}

function storedName({ connection }: ServedDatabase, table: string): string {
  const object = findObject(connection, table);
  if (object && object.type !== "index") return object.name;
  throw noSuch("table", table, [...tableNames(connection), ...viewNames(connection)]);
}

function describe(database: ServedDatabase, name: string): Source {
  const { connection } = database;
  const declared = columnsOf(connection, name);
  const names = declared.map((column) => column.name);
  const traits = tableTraits(connection, name)!;
  const primary = primaryKeys(connection, name);
  const rowid = traits.kind === "view" || traits.withoutRowid
    ? undefined
    : rowidAlias(connection, name) ?? rowidName(names);
  const order = rowid ? [rowid] : traits.withoutRowid ? primary : [];
  const keys = primary.length > 0 ? primary : order;
  const columns = [...new Set([...keys, ...names])];
  const affinities = new Map(declared.map((column) => [column.name, affinityOf(column.type)]));
  if (rowid) affinities.set(rowid, "integer");
  const href = tableHref(database, name);
  return {
    database,
    name,
    from: quoteName(name),
    columns: names.includes(keys[0]) ? names : columns,
    affinities,
    keys,
    order,
    rowHref: keys.length > 0 ? (values) => `${href}/${encodeKey(values)}` : undefined,
    linked: keys[0],
    foreignKeys: new Map(
      foreignKeysOf(connection, name)
        .filter((key) => key.columns.length === 1 && key.otherColumns.length === 1)
        .filter((key) => findObject(connection, key.otherTable))
        .map((key) => [findName(key.columns[0], names)!, key]),
    ),
    fullText: detectFts(connection, name),
  };
}

const LABEL_NAMES = [/^name$/i, /^title$/i, /^(label|headline|subject)$/i, /name$|title$/i];

/** The column that best says what a row is. */
export function labelColumn(
  { columns, keys }: Pick<Source, "columns" | "keys">,
): string | undefined {
  const others = columns.filter((column) => !keys.includes(column));
  for (const pattern of LABEL_NAMES) {
    const found = others.find((column) => pattern.test(column));
    if (found !== undefined) return found;
  }
  return others.length === 1 ? others[0] : undefined;
}

/** What Datasette's JSON says about a table. */
export function sourceMembers({ database, name }: Source): Record<string, unknown> {
  return {
    database: database.name,
    table: name,
    primary_keys: primaryKeys(database.connection, name),
  };
}
