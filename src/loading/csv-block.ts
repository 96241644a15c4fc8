import type { CsvScanner } from "../formats/read/csv-scanner.ts";
import { ShortNumber } from "../formats/text-numbers.ts";
import type { CellBlock } from "../sqlite/cell-block.ts";
import type { TextReader } from "../tables/insert/shape.ts";
import { holdsNumbers, type TargetColumn } from "../tables/insert/target.ts";
import type { TextColumn, TextTypes } from "./text-types.ts";
import { FLOAT, INTEGER, kindOf, TEXT } from "../tables/insert/value-kinds.ts";

export interface CellOptions {
  emptyNull?: boolean;
  readText: TextReader;
  /** Is shown every cell of the `detected` columns. */
  types: TextTypes;
  detected: ReadonlySet<string>;
}

/** Puts the cells of CSV rows into a block, as numbers or as slices, and notes their kinds. */
export class CellFiller {
  readonly #columns: readonly TargetColumn[];
  readonly #sources: Int32Array;
  readonly #seen: TextColumn[];
  readonly #isNumeric: Uint8Array;
  readonly #options: CellOptions;
  readonly #number = new ShortNumber();

  /**
   * @param keys how the header names `columns`, in its own letter case
   * @param sources their places in a row
   */
  constructor(
    columns: readonly TargetColumn[],
    keys: readonly string[],
    sources: readonly number[],
    options: CellOptions,
  ) {
    this.#sources = Int32Array.from(sources);
    this.#columns = columns;
    this.#options = options;
    this.#seen = options.types.columnsFor(keys);
    this.#isNumeric = Uint8Array.from(columns, (column) => +holdsNumbers(column));
    keys.forEach((key, i) => {
      // There is nothing to learn about a text column whose type was not guessed.
      if (!this.#isNumeric[i] && !options.detected.has(key)) this.#seen[i].kinds |= TEXT;
    });
  }

  /**
   * Returns whether some cell was of a kind that its column had not held.
   *
   * @param origin the offset in `row.bytes` that will be the start of the block's text
   */
  fill(row: CsvScanner, block: CellBlock, first: number, origin: number): boolean {
    const { bytes, starts, ends, escaped, count } = row;
    const { types, emptyNull } = this.#options;
    const columns = this.#seen;
    const sources = this.#sources;
    const number = this.#number;
    const isNumeric = this.#isNumeric;
    let isNew = false;
    for (let i = 0, cell = first; i < columns.length; i++, cell++) {
      const source = sources[i];
      const start = starts[source];
      const end = ends[source];
      if (source >= count || start === end && (isNumeric[i] || emptyNull)) {
        block.setNull(cell);
        continue;
      }
      const { kinds } = columns[i];
      let kind = 0;
      if (isNumeric[i] && number.scan(bytes, start, end)) {
        kind = types.kindOfShort(number);
        // A new kind of cell takes the long way, which may have something to say about it.
        if (kind & kinds && !(kind & TEXT)) {
          block.setNumber(cell, number.value);
          continue;
        }
      }
      if (isNumeric[i] || !(kinds & TEXT)) kind = types.kindOf(row.text(source));
      if (!isNumeric[i] || !this.#setNumber(row.text(source), i, block, cell)) {
        block.setSlice(
          cell,
          start - origin,
          (escaped[source] ? row.unescapeInPlace(source) : end) - origin,
        );
      }
      if (kind & ~kinds) {
        columns[i].kinds |= kind;
        isNew = true;
      }
    }
    return isNew;
  }

  /** An integer past 2^53 is left as text, which SQLite converts exactly. */
  #setNumber(text: string, column: number, block: CellBlock, cell: number): boolean {
    const value = this.#options.readText(text, this.#columns[column]);
    if (!(kindOf(value) & (INTEGER | FLOAT))) return false;
    block.setNumber(cell, Number(value));
    return true;
  }
}
