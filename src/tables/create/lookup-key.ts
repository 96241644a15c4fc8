import type { Connection } from "../../sqlite/connection.ts";
import { affinityOf, type TypeName } from "../column-types.ts";
import { PrimaryKeyError } from "../errors.ts";
import { columnsOf, findName, isUniqueKey, primaryKeys } from "../introspect.ts";

/** The column of a lookup table that other tables refer to. */
export interface LookupKey {
  name: string;
  /** For the columns that refer to it. */
  type: TypeName;
  hasDefault: boolean;
}

/** The key of the lookup tables that strata makes. */
export const ID_KEY: LookupKey = { name: "id", type: "integer", hasDefault: false };

/** A unique `id`, else a primary key of one column, else any `id`. A missing table will get `id`. */
export function lookupKey(connection: Connection, table: string): LookupKey {
  const columns = columnsOf(connection, table);
  if (columns.length === 0) return ID_KEY;
  const id = findName(ID_KEY.name, columns.map(({ name }) => name));
  const primary = primaryKeys(connection, table);
  const prefersId = primary.length !== 1 ||
    id !== undefined && isUniqueKey(connection, table, [id]);
  const key = columns.find(({ name }) => name === (prefersId ? id : primary[0]));
  if (!key) {
    throw new PrimaryKeyError(
      `The lookup table "${table}" has no primary key of one column to refer to. ` +
        "Give it one with transform --pk id.",
    );
  }
  return { name: key.name, type: referringType(key.type), hasDefault: key.defaultSql !== null };
}

/** The type that holds the values of a key that is declared so. */
export function referringType(declared: string): TypeName {
  const affinity = affinityOf(declared);
  return affinity === "numeric" || affinity === "any" ? "integer" : affinity;
}
