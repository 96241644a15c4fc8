import { toSqlValue } from "../../base/json-text.ts";
import type { DataRecord, SqlValue } from "../../base/value.ts";

/**
 * Records that wait to be written. They are not kept as objects: V8 would see the first, long-held
 * ones survive, and from then on allocate every row where it is dearest to free.
 */
export class HeldRows {
  readonly keys: (readonly string[])[] = [];
  readonly values: SqlValue[][] = [];
  readonly lines: (number | undefined)[] = [];
  /** Roughly. */
  bytes = 0;

  get length(): number {
    return this.values.length;
  }

  add(record: DataRecord, line: number | undefined): void {
    const values = record.values.slice() as SqlValue[];
    let bytes = values.length * 16;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (typeof value === "string") bytes += value.length;
      else if (typeof value !== "number" && value !== null) {
        const cell = values[i] = toSqlValue(value);
        if (typeof cell === "string" || cell instanceof Uint8Array) bytes += cell.length;
      }
    }
    this.bytes += bytes;
    this.keys.push(record.keys);
    this.values.push(values);
    this.lines.push(line);
  }
}
