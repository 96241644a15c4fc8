// What a database says about itself. Names match in any letter case, as they do in SQL. `schema`
// is the alias of an attached database. Asking about a missing table gives nothing; the `require`
// functions throw instead.
import { didYouMean, withSuggestion } from "../base/wording.ts";
import type { Connection } from "../sqlite/connection.ts";
import { foldName, quoteName } from "../sqlite/quote.ts";
import { NoColumnError, NoTableError, NoViewError } from "./errors.ts";
import type {
  Column,
  ForeignKey,
  ForeignKeyAction,
  Index,
  IndexColumn,
  SchemaObject,
  TableTraits,
  Trigger,
} from "./schema-types.ts";

export type * from "./schema-types.ts";

function selectObjects(schema: string): string {
  return `select type, name, tbl_name as "table", sql from ${quoteName(schema)}.sqlite_master`;
}

/** Everything in the schema, in the order of `sqlite_master`. */
export function schemaObjects(connection: Connection, schema = "main"): SchemaObject[] {
  return connection.all<SchemaObject>(selectObjects(schema));
}

/** The table, view or index of that name. These three share their names; triggers have their own. */
export function findObject(
  connection: Connection,
  name: string,
  schema = "main",
): SchemaObject | undefined {
  const sql = `${selectObjects(schema)} where name = ? collate nocase and type <> 'trigger'`;
  return connection.get<SchemaObject>(sql, [name]);
}

function namesOf(connection: Connection, type: string, schema: string): string[] {
  const sql = `select name from ${quoteName(schema)}.sqlite_master where type = ?`;
  return connection.column<string>(sql, [type]);
}

/** Every table, with SQLite's own and the shadow tables. */
export function tableNames(connection: Connection, schema = "main"): string[] {
  return namesOf(connection, "table", schema);
}

/** In the order of `sqlite_master`, and without SQLite's own tables. */
function namesOfKinds(
  connection: Connection,
  kinds: TableTraits["kind"][],
  schema: string,
): string[] {
  const listed = connection.all("select name, type from pragma_table_list where schema = ?", [
    schema,
  ]);
  const kindOf = new Map(listed.map((row) => [row.name, row.type as TableTraits["kind"]]));
  return [...tableNames(connection, schema), ...viewNames(connection, schema)]
    .filter((name) => kinds.includes(kindOf.get(name)!) && !name.startsWith("sqlite_"));
}

/** The ordinary tables: not virtual, not shadow, not `sqlite_*`. */
export function ordinaryTableNames(connection: Connection, schema = "main"): string[] {
  return namesOfKinds(connection, ["table"], schema);
}

/** The ordinary and virtual tables, then the views. */
export function userObjectNames(connection: Connection): string[] {
  return namesOfKinds(connection, ["table", "virtual", "view"], "main");
}

export function viewNames(connection: Connection, schema = "main"): string[] {
  return namesOf(connection, "view", schema);
}

/** The table's name as it is stored, if there is such a table. */
export function findTable(
  connection: Connection,
  name: string,
  schema = "main",
): string | undefined {
  const object = findObject(connection, name, schema);
  return object?.type === "table" ? object.name : undefined;
}

/** The table's name as it is stored. */
export function requireTable(connection: Connection, name: string, schema = "main"): string {
  const object = findObject(connection, name, schema);
  if (object?.type === "table") return object.name;
  if (object?.type === "view") throw new NoTableError(`"${name}" is a view, not a table.`);
  const tables = tableNames(connection, schema);
  throw new NoTableError(withSuggestion(`Table "${name}" does not exist`, name, tables));
}

/** The view's name as it is stored. */
export function requireView(connection: Connection, name: string): string {
  const object = findObject(connection, name);
  if (object?.type === "view") return object.name;
  if (object?.type === "table") throw new NoViewError(`"${name}" is a table, not a view.`);
  const hint = didYouMean(name, viewNames(connection));
  throw new NoViewError(`View "${name}" does not exist.${hint}`);
}

/** The table's or view's name as it is stored. */
export function requireTableOrView(connection: Connection, name: string): string {
  const object = findObject(connection, name);
  if (object && object.type !== "index") return object.name;
  const hint = didYouMean(name, [...tableNames(connection), ...viewNames(connection)]);
  throw new NoTableError(`Table "${name}" does not exist.${hint}`);
}

/** The spelling that `names` has for `name`. */
export function findName(name: string, names: readonly string[]): string | undefined {
  if (names.includes(name)) return name;
  const folded = foldName(name);
  return names.find((candidate) => foldName(candidate) === folded);
}

/** As `findName`; failing that, the one name that differs only in the space around it. */
export function findColumn(name: string, names: readonly string[]): string | undefined {
  const found = findName(name, names);
  if (found !== undefined) return found;
  const matches = names.filter((other) => foldName(other.trim()) === foldName(name.trim()));
  return matches.length === 1 ? matches[0] : undefined;
}

/** The spelling that `columns`, the columns of `table`, have for `name`. */
export function resolveColumn(name: string, columns: readonly string[], table: string): string {
  const found = findColumn(name, columns);
  if (found !== undefined) return found;
  throw new NoColumnError(`Table "${table}" has no column "${name}".${didYouMean(name, columns)}`);
}

/** The columns' names as they are stored. */
export function requireColumns(
  connection: Connection,
  table: string,
  names: readonly string[],
): string[] {
  const columns = columnNames(connection, table);
  if (columns.length === 0) requireTableOrView(connection, table);
  return names.map((name) => resolveColumn(name, columns, table));
}

/** The columns of `select *`, generated ones among them; with `hidden`, also the others. */
export function columnsOf(
  connection: Connection,
  table: string,
  { hidden = false, schema = "main" }: { hidden?: boolean; schema?: string } = {},
): Column[] {
  return connection.all("select * from pragma_table_xinfo(?, ?)", [table, schema])
    .map((row): Column => ({
      cid: row.cid as number,
      name: row.name as string,
      type: row.type as string,
      notNull: row.notnull === 1,
      defaultSql: row.dflt_value as string | null,
      pk: row.pk as number,
      generated: row.hidden === 2 ? "virtual" : row.hidden === 3 ? "stored" : null,
      hidden: row.hidden === 1,
    }))
    .filter((column) => hidden || !column.hidden);
}

/** The names of the columns of `select *`. */
export function columnNames(connection: Connection, table: string, schema = "main"): string[] {
  return columnsOf(connection, table, { schema }).map((column) => column.name);
}

/** The declared primary key, in the key's order. Empty if the table has only its rowid. */
export function primaryKeys(connection: Connection, table: string, schema = "main"): string[] {
  const sql = "select name from pragma_table_info(?, ?) where pk order by pk";
  return connection.column<string>(sql, [table, schema]);
}

export const ROWID_NAMES: readonly string[] = ["rowid", "_rowid_", "oid"];

/** The first name for the rowid that none of these columns has taken. */
export function rowidName(columns: readonly string[]): string | undefined {
  return ROWID_NAMES.find((name) => findName(name, columns) === undefined);
}

/** The INTEGER PRIMARY KEY column, which is the rowid under another name. */
export function rowidAlias(
  connection: Connection,
  table: string,
  schema = "main",
): string | undefined {
  const keys = primaryKeys(connection, table, schema);
  // Every other kind of primary key has an index.
  const sql = "select 1 from pragma_index_list(?, ?) where origin = 'pk'";
  return keys.length === 1 && !connection.value(sql, [table, schema]) ? keys[0] : undefined;
}

/** The foreign keys in SQLite's order, which is the last declared first. */
export function foreignKeysOf(
  connection: Connection,
  table: string,
  schema = "main",
): ForeignKey[] {
  const sql = "select * from pragma_foreign_key_list(?, ?) order by id, seq";
  const keys = Map.groupBy(connection.all(sql, [table, schema]), (row) => row.id);
  return Array.from(keys.values(), (rows) => {
    const otherTable = rows[0].table as string;
    return {
      table,
      columns: rows.map((row) => row.from as string),
      otherTable,
      otherColumns: rows[0].to === null
        ? primaryKeys(connection, otherTable, schema)
        : rows.map((row) => row.to as string),
      onDelete: rows[0].on_delete as ForeignKeyAction,
      onUpdate: rows[0].on_update as ForeignKeyAction,
    };
  });
}

/** The foreign keys, of any table, that refer to `table`. */
export function foreignKeysTo(connection: Connection, table: string): ForeignKey[] {
  return tableNames(connection)
    .flatMap((name) => foreignKeysOf(connection, name))
    .filter((key) => foldName(key.otherTable) === foldName(table));
}

export function indexesOf(connection: Connection, table: string, schema = "main"): Index[] {
  return connection.all("select * from pragma_index_list(?, ?)", [table, schema]).map((row) => ({
    seq: row.seq as number,
    name: row.name as string,
    unique: row.unique === 1,
    origin: row.origin as Index["origin"],
    partial: row.partial === 1,
    columns: indexColumns(connection, row.name as string, schema)
      .filter((column) => column.key).map((column) => column.name),
  }));
}

/** Whether the schema keeps two rows from sharing their values of just these columns. */
export function isUniqueKey(
  connection: Connection,
  table: string,
  columns: readonly string[],
): boolean {
  const isAll = (names: (string | null)[]): boolean =>
    names.length === columns.length &&
    names.every((name) => name !== null && findName(name, columns) !== undefined);
  return isAll(primaryKeys(connection, table)) ||
    indexesOf(connection, table).some((index) =>
      index.unique && !index.partial && isAll(index.columns)
    );
}

export function indexColumns(
  connection: Connection,
  index: string,
  schema = "main",
): IndexColumn[] {
  return connection.all("select * from pragma_index_xinfo(?, ?)", [index, schema])
    .map((row) => ({ ...row, desc: row.desc === 1, key: row.key === 1 } as IndexColumn));
}

/** The triggers of one table or view, or of the whole database. */
export function triggersOf(connection: Connection, table?: string): Trigger[] {
  return connection.all<Trigger>(
    `select name, tbl_name as "table", sql from sqlite_master
     where type = 'trigger' and (?1 is null or tbl_name = ?1 collate nocase)`,
    [table],
  );
}

/** Every CREATE statement, each ended by a semicolon. */
export function databaseSchema(connection: Connection): string {
  return schemaObjects(connection).flatMap(({ sql }) => sql === null ? [] : `${sql};`).join("\n");
}

export function tableTraits(
  connection: Connection,
  table: string,
  schema = "main",
): TableTraits | undefined {
  const sql = "select * from pragma_table_list(?) where schema = ?";
  const row = connection.get(sql, [table, schema]);
  if (!row) return undefined;
  const kind = row.type as TableTraits["kind"];
  return { kind, strict: row.strict === 1, withoutRowid: row.wr === 1 };
}

const VIRTUAL_TABLE =
  /^CREATE VIRTUAL TABLE\s*(?:"(?:[^"]|"")*"|'(?:[^']|'')*'|`(?:[^`]|``)*`|\[[^\]]*\]|\S+)(?:\s|--.*\n|\/\*[^]*?\*\/)*USING\s*["'`[]?(\w+)/i;

/** A virtual table's module in upper case, such as `FTS5`. */
export function virtualTableUsing(
  connection: Connection,
  table: string,
  schema = "main",
): string | undefined {
  return findObject(connection, table, schema)?.sql?.match(VIRTUAL_TABLE)?.[1].toUpperCase();
}
