// Notices that a CSV file goes on with another table. Its rows are kept, as only the user can
// say which table is wanted.
import { MISSING, NUMBER } from "./csv-header.ts";
import { cellsOf } from "./csv-sample.ts";
import type { CsvScanner } from "./csv-scanner.ts";
import type { Input } from "./input.ts";
import type { ReadOptions } from "./reader.ts";

/** A file with a blank line after every row is not looked at for ever. */
const MOST_LOOKS = 500;

/** Is shown each row, and looks at those that follow a blank line or begin like the header. */
export class TableWatcher {
  #looks: number;
  /** A blank line has passed, and since then only titles. */
  #isBetween = false;
  /** A row of words that followed it. */
  #candidate: { line: number; used: number } | undefined = undefined;
  readonly #nameLength: number;
  readonly #nameStart: number;

  /** @param firstRow the cells of the first record, which show the columns that hold numbers */
  constructor(
    readonly row: CsvScanner,
    readonly input: Input,
    readonly firstRow: readonly string[],
    readonly columns: readonly string[],
    readonly options: ReadOptions,
  ) {
    this.#looks = options.note && columns.length > 1 ? MOST_LOOKS : 0;
    this.#nameLength = columns[0]?.length ?? 0;
    this.#nameStart = columns[0]?.charCodeAt(0) ?? 0;
  }

  see(afterBlank: boolean): void {
    if (this.#looks === 0) return;
    const { starts, ends, bytes } = this.row;
    if (afterBlank || this.#isBetween) this.#look(afterBlank);
    else if (ends[0] - starts[0] === this.#nameLength && bytes[starts[0]] === this.#nameStart) {
      this.#looks--;
      if (this.#repeatsHeader()) this.#tell(this.#line());
    }
  }

  #look(afterBlank: boolean): void {
    this.#looks--;
    const cells = cellsOf(this.row);
    const used = cells.findLastIndex(Boolean) + 1;
    const isNumber = (cell = ""): boolean => NUMBER.test(cell);
    const candidate = afterBlank ? undefined : this.#candidate;
    this.#candidate = undefined;
    this.#isBetween = !candidate && cells.filter(Boolean).length === 1;
    if (candidate) {
      const hasNewNumbers = cells.some((cell, i) =>
        isNumber(cell) && this.firstRow[i] !== "" && !isNumber(this.firstRow[i])
      );
      const hasNewWidth = used === candidate.used && this.row.count !== this.columns.length;
      if (hasNewNumbers || hasNewWidth) this.#tell(candidate.line);
    } else if (!this.#isBetween && !cells.some((cell) => isNumber(cell) || MISSING.test(cell))) {
      const hasNames = cells.some((cell, i) => cell !== "" && isNumber(this.firstRow[i]));
      if (hasNames || this.#repeatsHeader()) return this.#tell(this.#line());
      this.#candidate = { line: this.#line(), used };
      this.#isBetween = true;
    }
  }

  #repeatsHeader(): boolean {
    const { row, columns } = this;
    return row.count >= columns.length && columns.every((name, i) => row.text(i).trim() === name);
  }

  #line(): number {
    return this.input.lineAt(this.row.start);
  }

  #tell(line: number): void {
    this.#looks = 0;
    this.options.note?.(
      `line ${line} looks like another header, but is kept as a row. If the file holds several ` +
        `tables, --stop-after ends one and --skip-rows ${line - 1} starts there`,
    );
  }
}
