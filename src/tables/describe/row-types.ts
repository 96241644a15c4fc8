// A TypeScript module that describes a database's rows.
import { unicodeEscape } from "../../base/json-text.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { type Affinity, affinityOf } from "../column-types.ts";
import {
  type Column,
  columnsOf,
  requireTableOrView,
  rowidAlias,
  tableTraits,
  userObjectNames,
} from "../introspect.ts";

/** What {@link rowTypes} describes. */
export interface RowTypesOptions {
  /** Default: every table and view, but for SQLite's own and the shadow tables. */
  tables?: readonly string[];
  /** Type integers as `number | bigint`, for values past 2^53. */
  bigint?: boolean;
}

/** Names that the module needs for itself. */
const TAKEN = ["Schema", "Uint8Array"];

/** The source of a module with one interface per table and view, and a `Schema` of them all. */
export function rowTypes(connection: Connection, options: RowTypesOptions = {}): string {
  const names = options.tables?.map((name) => requireTableOrView(connection, name)) ??
    userObjectNames(connection);
  const taken = new Set(TAKEN);
  const members = { tables: [] as string[], views: [] as string[] };
  const interfaces = Array.from(new Set(names), (table) => {
    const name = typeName(table, taken);
    const group = tableTraits(connection, table)?.kind === "view" ? "views" : "tables";
    members[group].push(`${propertyName(table)}: ${name};`);
    const alias = rowidAlias(connection, table);
    const fields = columnsOf(connection, table)
      .map((column) => field(column, column.name === alias, options));
    return `export interface ${name} ${block(fields)}\n`;
  });
  const groups = Object.entries(members).map(([group, lines]) =>
    `${group}: ${lines.length > 0 ? block(lines) : "Record<never, never>"};`
  );
  return [
    "// Made by `strata types`. Run it again when the schema changes.\n",
    ...interfaces,
    `export interface Schema ${block(groups)}\n`,
  ].join("\n");
}

function block(lines: string[]): string {
  return `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;
}

function field(column: Column, isRowid: boolean, { bigint }: RowTypesOptions): string {
  const integer = bigint ? "number | bigint" : "number";
  const types: Record<Affinity, string> = {
    integer,
    float: "number",
    text: "string",
    blob: "Uint8Array",
    // DATE, DATETIME and JSON columns have this affinity, and usually hold text.
    numeric: `string | ${integer}`,
    any: `string | ${integer} | Uint8Array`,
  };
  const type = types[affinityOf(column.type)] + (column.notNull || isRowid ? "" : " | null");
  return `${column.generated ? "readonly " : ""}${propertyName(column.name)}: ${type};`;
}

function propertyName(name: string): string {
  if (/^[A-Za-z_$][\w$]*$/.test(name)) return name;
  return JSON.stringify(name).replace(/[\u2028\u2029]/g, unicodeEscape);
}

/** `order_items` is `OrderItems`. Adds the name to `taken`. */
function typeName(table: string, taken: Set<string>): string {
  const words = table.match(/[\p{L}\p{Nd}]+/gu) ?? [];
  const joined = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
  const base = /^\p{L}/u.test(joined) ? joined : `Table${joined}`;
  let name = base;
  for (let suffix = 2; taken.has(name); suffix++) name = base + suffix;
  taken.add(name);
  return name;
}
