// New integer primary keys for the rows of one source, and for the foreign keys that refer to them.
import { integer, type SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { foldName, quoteName } from "../../sqlite/quote.ts";
import { AlterError } from "../errors.ts";
import { findName, findTable, foreignKeysOf, rowidAlias } from "../introspect.ts";
import { sameName } from "../transform/mentions.ts";

/** What becomes of the ids of one table. */
class IdShift {
  /** Rows that were there already under another id. */
  readonly matches = new Map<bigint, SqlValue>();
  /** References have been written, so it is too late to find that a row has another id. */
  isReferenced = false;

  constructor(readonly offset: bigint) {}

  apply(value: SqlValue): SqlValue {
    const isText = typeof value === "string";
    if (value === null || !/^-?\d+(\.0)?$/.test(`${value}`) || value instanceof Uint8Array) {
      return value;
    }
    const id = BigInt(`${value}`.replace(".0", ""));
    const moved = this.matches.get(id) ?? integer(id + this.offset);
    if (typeof moved === "string") throw new AlterError(`the id ${id} has no room to move.`);
    return isText ? `${moved}` : moved;
  }
}

export class Renumbering {
  readonly #source: Connection;
  readonly #shifts = new Map<string, IdShift>();

  /** @param tables those to renumber, if they have an integer primary key of their own */
  constructor(target: Connection, source: Connection, tables: readonly string[]) {
    this.#source = source;
    for (const table of tables) {
      const id = rowidAlias(source, table);
      if (id === undefined || this.#parentOf(table, id)) continue;
      const bound = (db: Connection, end: string): bigint | undefined => {
        const value = db.value(
          `SELECT ${end}(CAST(${quoteName(id)} AS INT)) FROM ${quoteName(table)}`,
        );
        return value === null ? undefined : BigInt(value as number | bigint);
      };
      const [lowest, highest] = [bound(source, "min"), bound(target, "max")];
      if (lowest === undefined || highest === undefined) continue;
      // AUTOINCREMENT promises that the id of a deleted row is not used again.
      const counter = BigInt(sequenceOf(target, table) ?? highest);
      const used = counter > highest ? counter : highest;
      this.#shifts.set(foldName(table), new IdShift(lowest > used ? 0n : used - lowest + 1n));
    }
  }

  /** The shift of the table's own ids. */
  of(table: string): IdShift | undefined {
    return this.#shifts.get(foldName(table));
  }

  /** The shift of the ids that a column holds, through any chain of foreign keys. */
  ofColumn(table: string, column: string): IdShift | undefined {
    const visited = new Set<string>();
    for (let at: [string, string] | undefined = [table, column]; at; at = this.#parentOf(...at)) {
      const shift = this.of(at[0]);
      if (shift && sameName(at[1], rowidAlias(this.#source, at[0])!)) return shift;
      if (visited.has(at.join("\0"))) return;
      visited.add(at.join("\0"));
    }
  }

  /** Each table after those that it refers to, as far as cycles allow. */
  parentsFirst(tables: readonly string[]): string[] {
    const [entered, ordered] = [new Set<string>(), [] as string[]];
    const visit = (table: string | undefined): void => {
      if (table === undefined || entered.has(table)) return;
      entered.add(table);
      for (const key of foreignKeysOf(this.#source, table)) visit(findName(key.otherTable, tables));
      ordered.push(table);
    };
    tables.forEach(visit);
    return ordered;
  }

  #parentOf(table: string, column: string): [table: string, column: string] | undefined {
    for (const { columns, otherTable, otherColumns } of foreignKeysOf(this.#source, table)) {
      const other = otherColumns[columns.findIndex((name) => sameName(name, column))];
      if (other !== undefined) return [otherTable, other];
    }
  }
}

/** A table's AUTOINCREMENT counter. */
export function sequenceOf(connection: Connection, table: string): number | bigint | undefined {
  if (findTable(connection, "sqlite_sequence") === undefined) return;
  const sql = "SELECT seq FROM sqlite_sequence WHERE name = ? COLLATE NOCASE";
  return connection.value<number | bigint>(sql, [table]);
}
