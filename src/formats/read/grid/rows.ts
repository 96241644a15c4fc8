import { InputError } from "../../../base/errors.ts";
import { MAX_COLUMNS } from "../../../base/limits.ts";
import type { Value } from "../../../base/value.ts";
import { grouped } from "../../../base/wording.ts";
import type { GridRow } from "./header.ts";

/** Lays cells out row by row, and carries merged ones into the rows below. */
export class RowBuilder {
  /** For each column, what reaches down into it. */
  readonly #hanging: ({ value: Value | undefined; until: number } | undefined)[] = [];
  #row = emptyRow(0);

  begin(number: number): void {
    this.#row = emptyRow(number);
    this.#hanging.forEach((cell, column) => {
      if (cell?.value !== undefined && cell.until >= number) this.#row.cells[column] = cell.value;
    });
  }

  isCovered(column: number): boolean {
    return (this.#hanging[column]?.until ?? 0) >= this.#row.number;
  }

  /** @param value undefined for a blank cell */
  put(column: number, value: Value | undefined, width = 1, height = 1): void {
    const row = this.#row;
    if (column >= MAX_COLUMNS && value !== undefined) {
      throw new InputError(
        `row ${row.number} has over ${grouped(MAX_COLUMNS)} columns (the limit)`,
      );
    }
    const until = row.number + height - 1;
    for (let i = column; i < Math.min(column + width, MAX_COLUMNS); i++) {
      if (value !== undefined) row.cells[i] = value;
      if (height > 1) this.#hanging[i] = { value, until };
    }
    if (value === undefined) return;
    row.own++;
    row.hasWideCell ||= width > 1;
    row.reach = Math.max(row.reach, until);
  }

  /** Undefined if no value begins in it. */
  finish(): GridRow | undefined {
    return this.#row.own > 0 ? this.#row : undefined;
  }
}

function emptyRow(number: number): GridRow {
  return { number, cells: [], own: 0, hasWideCell: false, reach: number };
}
