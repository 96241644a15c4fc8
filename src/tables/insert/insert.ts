import { InputError } from "../../base/errors.ts";
import { placed } from "../../base/placed.ts";
import { fromPlain, toRecord } from "../../base/plain.ts";
import type { DataRecord } from "../../base/value.ts";
import { count, excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import type { InsertOptions, InsertResult } from "./options.ts";
import { RowWriter } from "./row-writer.ts";

/** Write objects or Maps; or arrays, of which the first holds the columns' names. */
export function insertRows(
  connection: Connection,
  table: string,
  rows: Iterable<object>,
  options: InsertOptions = {},
): InsertResult {
  using writer = new RowWriter(connection, table, options);
  // Whatever a generator itself writes is then undone along with the rows.
  if (options.batchSize === undefined) writer.begin();
  const converter = new RowConverter();
  for (const row of rows) {
    const record = converter.recordOf(row);
    if (record) writer.write(record);
  }
  return writer.finish();
}

/** Makes records of the rows that JavaScript code gives. */
export class RowConverter {
  #keys: readonly string[] = [];
  #hasHeader: boolean | undefined;
  #rows = 0;

  /** Null for the header of a list of arrays. */
  recordOf(row: unknown): DataRecord | null {
    if (this.#hasHeader === undefined && (this.#hasHeader = Array.isArray(row))) {
      this.#keys = header(row as unknown[]);
      return null;
    }
    this.#rows++;
    try {
      return this.#hasHeader ? this.#fromArray(row) : this.#fromObject(row);
    } catch (error) {
      throw placed(error, `row ${this.#rows}`);
    }
  }

  #fromObject(row: unknown): DataRecord {
    if (typeof row !== "object" || row === null || Array.isArray(row) || row instanceof Promise) {
      throw new InputError(`Rows must all be objects, and this is ${describeRow(row)}.`);
    }
    const record = toRecord(row, this.#keys);
    this.#keys = record.keys;
    return record;
  }

  #fromArray(row: unknown): DataRecord {
    const keys = this.#keys;
    if (!Array.isArray(row)) {
      throw new InputError(`After a header, rows must be arrays, and this is ${describeRow(row)}.`);
    }
    if (row.length > keys.length) {
      const [values, columns] = [count(row.length, "value"), count(keys.length, "column")];
      throw new InputError(`It has ${values}, but the header names ${columns}.`);
    }
    return { keys, values: keys.map((_, i) => fromPlain(row[i])) };
  }
}

function header(row: unknown[]): string[] {
  if (row.every((name) => typeof name === "string")) return [...row];
  throw new InputError("When rows are arrays, the first must hold the names of the columns.");
}

/** What was given in place of a row, for a message. */
export function describeRow(row: unknown): string {
  if (row instanceof Promise) return "a promise";
  if (typeof row === "object" && row !== null) return Array.isArray(row) ? "an array" : "an object";
  return excerpt(typeof row === "string" ? JSON.stringify(row) : String(row));
}
