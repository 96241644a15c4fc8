// Writing converted rows back. Rows with consecutive rowids go a block at a time.
import { InputError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { WriteQueue } from "../../sqlite/write-queue.ts";
import type { Affinity } from "../column-types.ts";
import { type Batch, hasFixedRowids, keyAt, keyOf } from "./rows.ts";
import { columnsOf, findObject, tableTraits } from "../introspect.ts";
import { sameName } from "../transform/mentions.ts";
import { lossIn, storageOf } from "../transform/retype.ts";
import { orAbort } from "../transform/schema-change.ts";
import { floatAsText } from "../insert/value-kinds.ts";

const BLOCK_ROWS = 64;
const BLOCK_COLUMNS = 16;

/** Sets some columns of the rows that have certain keys. */
export class RowUpdate {
  readonly #queue: WriteQueue;
  readonly #row: string;
  readonly #block: string | undefined;
  readonly #width: number;
  readonly #fitters: ((value: SqlValue) => SqlValue)[];

  constructor(queue: WriteQueue, table: string, columns: string[]) {
    const { connection } = this.#queue = queue;
    const [names, key] = [columns, keyOf(connection, table)].map((list) => list.map(quoteName));
    const update = `UPDATE${orAbort(findObject(connection, table)!.sql!)} ${quoteName(table)} SET`;
    const equal = (list: string[]): string[] => list.map((name) => `${name} = ?`);
    this.#row = `${update} ${equal(names).join(", ")} WHERE ${equal(key).join(" AND ")}`;
    if (columns.length <= BLOCK_COLUMNS && hasFixedRowids(connection, table, columns)) {
      const values = names.map((name, i) =>
        `${name} = ${pickSql(key[0], (row) => 2 + row * names.length + i)}`
      );
      this.#block = `${update} ${values.join(", ")} WHERE ${key[0]} BETWEEN ?1 AND ?1 + ${
        BLOCK_ROWS - 1
      }`;
    }
    this.#width = columns.length;
    const { strict } = tableTraits(connection, table)!;
    const declared = columnsOf(connection, table);
    this.#fitters = columns.map((name) => {
      const { type } = declared.find((column) => sameName(column.name, name))!;
      return fitter(name, storageOf(type, strict));
    });
  }

  /** @param isWanted whether a row needs writing */
  run(batch: Batch, isWanted: (row: number) => boolean = () => true): void {
    const { values, keys } = batch;
    const width = this.#width;
    const rows = values.length / width;
    for (let row = 0; row < rows;) {
      if (!isWanted(row)) {
        row++;
        continue;
      }
      const isBlock = this.#block && typeof keys === "number" && row + BLOCK_ROWS <= rows &&
        areAllWanted(isWanted, row);
      const [start, end] = [row * width, (row + (isBlock ? BLOCK_ROWS : 1)) * width];
      const params: SqlValue[] = isBlock ? [keys + row] : [];
      for (let i = start; i < end; i++) params.push(this.#fitters[i % width](values[i]));
      if (!isBlock) params.push(...keyAt(batch, row));
      this.#queue.run(isBlock ? this.#block! : this.#row, params);
      row = end / width;
    }
  }
}

function areAllWanted(isWanted: (row: number) => boolean, first: number): boolean {
  for (let row = first + 1; row < first + BLOCK_ROWS; row++) if (!isWanted(row)) return false;
  return true;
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
function pickSql(
  rowid: string,
  parameterOf: (row: number) => number,
  low = 0,
  high = BLOCK_ROWS,
): string {
  if (high - low === 1) return `?${parameterOf(low)}`;
  const middle = (low + high) >> 1;
  const [first, second] = [[low, middle], [middle, high]]
    .map(([from, to]) => pickSql(rowid, parameterOf, from, to));
  return `CASE WHEN ${rowid} < ?1 + ${middle} THEN ${first} ELSE ${second} END`;
}
