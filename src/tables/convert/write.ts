// Writing converted rows back. A row is its values followed by its key, and rows with consecutive
// rowids go a block at a time.
import { InputError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { Statement } from "../../sqlite/statement.ts";
import type { Affinity } from "../column-types.ts";
import { hasFixedRowids, keyOf } from "./rows.ts";
import { columnsOf, findObject, tableTraits } from "../introspect.ts";
import { sameName } from "../transform/mentions.ts";
import { lossIn, storageOf } from "../transform/retype.ts";
import { orAbort } from "../transform/schema-change.ts";
import { floatAsText } from "../insert/value-kinds.ts";

const BLOCK_ROWS = 64;
const BLOCK_COLUMNS = 16;

/** Sets some columns of the rows that have certain keys. */
export class RowUpdate implements Disposable {
  readonly #row: Statement;
  readonly #block: Statement | undefined;
  readonly #width: number;
  readonly #fitters: ((value: SqlValue) => SqlValue)[];

  constructor(connection: Connection, table: string, columns: string[]) {
    const [names, key] = [columns, keyOf(connection, table)].map((list) => list.map(quoteName));
    const update = `UPDATE${orAbort(findObject(connection, table)!.sql!)} ${quoteName(table)} SET`;
    const equal = (list: string[]): string[] => list.map((name) => `${name} = ?`);
    this.#row = connection.prepare(
      `${update} ${equal(names).join(", ")} WHERE ${equal(key).join(" AND ")}`,
    );
    if (columns.length <= BLOCK_COLUMNS && hasFixedRowids(connection, table, columns)) {
      const values = names.map((name, i) => `${name} = ${pickSql(key[0], 2 + i * BLOCK_ROWS)}`);
      this.#block = connection.prepare(
        `${update} ${values.join(", ")} WHERE ${key[0]} BETWEEN ?1 AND ?1 + ${BLOCK_ROWS - 1}`,
      );
    }
    this.#width = columns.length;
    const { strict } = tableTraits(connection, table)!;
    const declared = columnsOf(connection, table);
    this.#fitters = columns.map((name) => {
      const { type } = declared.find((column) => sameName(column.name, name))!;
      return fitter(name, storageOf(type, strict));
    });
  }

  run(rows: SqlValue[][]): void {
    this.#fitters.forEach((fit, i) => {
      for (const row of rows) row[i] = fit(row[i]);
    });
    for (let start = 0; start < rows.length;) {
      const end = this.#endOfRun(rows, start);
      if (end - start === BLOCK_ROWS) this.#runBlock(rows, start);
      else for (let i = start; i < end; i++) this.#row.run(rows[i]);
      start = end;
    }
  }

  #endOfRun(rows: SqlValue[][], start: number): number {
    const first = rows[start][this.#width];
    let end = start + 1;
    if (!this.#block || typeof first !== "number") return end;
    while (end - start < BLOCK_ROWS && rows[end]?.[this.#width] === first + (end - start)) end++;
    return end;
  }

  #runBlock(rows: SqlValue[][], start: number): void {
    const values = [rows[start][this.#width]];
    for (let column = 0; column < this.#width; column++) {
      for (let i = start; i < start + BLOCK_ROWS; i++) values.push(rows[i][column]);
    }
    this.#block!.run(values);
  }

  [Symbol.dispose](): void {
    this.#row.finalize();
    this.#block?.finalize();
  }
}

/** Sees to it that the column's type takes no digits from a value. */
function fitter(column: string, storage: Affinity): (value: SqlValue) => SqlValue {
  if (storage === "text") return floatAsText;
  return (value) => {
    const loss = lossIn(column, storage, value);
    if (loss === undefined) return value;
    throw new InputError(`${loss}. Return a number, or store it in another column with --output.`);
  };
}

/** A binary search for the parameter of this row, in the block whose first rowid is ?1. */
function pickSql(rowid: string, firstParameter: number, low = 0, high = BLOCK_ROWS): string {
  if (high - low === 1) return `?${firstParameter + low}`;
  const middle = (low + high) >> 1;
  return `CASE WHEN ${rowid} < ?1 + ${middle} THEN ${
    pickSql(rowid, firstParameter, low, middle)
  } ` +
    `ELSE ${pickSql(rowid, firstParameter, middle, high)} END`;
}
