// Rows that standard CSV cannot explain. Each is judged by its own bytes and the header's width,
// so it reads the same wherever it stands, and a row that is in order is never touched.
import {
  type CsvScanner,
  type Leniency,
  LONE_CR,
  QUOTED_CONTROL,
  SPACED_QUOTE,
  STRAY_QUOTE,
  UnclosedQuoteError,
} from "./csv-scanner.ts";
import type { Input } from "./input.ts";
import type { ReadOptions } from "./reader.ts";

const NOTES = {
  backslash: "a backslash was read as an escape; --escapechar '\\' does so in every row, " +
    "and --escapechar '' in none",
  spaces: "dropped the space before a quoted cell; --delimiter keeps it",
  cr: "kept a carriage return in its cell, as the other lines end differently",
  stray: "a cell has text after its closing quote, and is kept as typed; " +
    "--quotechar '' keeps all quotes",
  single: `a cell seems to be in single quotes; --quotechar "'" reads those`,
  conflict: "the markers of a git merge conflict are kept as rows. Resolve it first",
  swallowed: "a quoted cell spans lines that look like rows. " +
    "If quotes are ordinary text in this file, use --quotechar ''",
};

/** Moves a scanner from row to row, and scans again those that do not fit. */
export class RowMender {
  readonly #told = new Set<string>();

  /** @param width the number of cells in the header */
  constructor(
    readonly row: CsvScanner,
    readonly input: Input,
    readonly width: number,
    readonly options: ReadOptions,
  ) {}

  /** As `CsvScanner.next`. */
  next(): boolean {
    const { row } = this;
    try {
      if (!row.next()) return false;
    } catch (error) {
      if (error instanceof UnclosedQuoteError && this.#guessesEscape && this.#fits("backslash")) {
        return true;
      }
      throw error;
    }
    if (row.oddities !== 0 || row.count !== this.width) this.#mend();
    return true;
  }

  get #guessesEscape(): boolean {
    return this.options.escapechar === undefined && this.options.quotechar !== "";
  }

  #mend(): void {
    const { row, width, options } = this;
    const { oddities } = row;
    const isBroken = oddities & STRAY_QUOTE || !row.emptyFrom(width);
    if (row.count === 1 && row.text(0).startsWith("<<<<<<< ")) this.#tell("conflict");
    if (!isBroken && oddities === 0) return;
    const tries: Leniency[] = [];
    if (isBroken && this.#guessesEscape && this.#text().includes("\\")) tries.push("backslash");
    if (oddities & SPACED_QUOTE && options.delimiter === undefined) tries.push("spaces");
    if (oddities & LONE_CR && width > 1 && !row.emptyFrom(0)) tries.push("cr");
    if (tries.some((leniency) => this.#fits(leniency))) return;
    if (tries.length > 0) row.again();
    if (oddities & STRAY_QUOTE) this.#tell("stray");
    if (
      isBroken && options.quotechar === undefined &&
      /(^|[,;|\t] ?)'.*'([,;|\t]|$)/m.test(this.#text().slice(0, 2000))
    ) {
      this.#tell("single");
    }
    const mayHoldRows = oddities & QUOTED_CONTROL && options.quotechar === undefined && width > 1;
    if (mayHoldRows && !this.#told.has("swallowed") && this.#holdsRows()) this.#tell("swallowed");
  }

  #fits(leniency: Leniency): boolean {
    const { row } = this;
    try {
      row.again(leniency);
    } catch (error) {
      if (error instanceof UnclosedQuoteError) return false;
      throw error;
    }
    if (row.count !== this.width || row.oddities & STRAY_QUOTE) return false;
    this.#tell(leniency);
    return true;
  }

  /** Whether each of the row's lines has the delimiters of a whole row. Those of prose do not count. */
  #holdsRows(): boolean {
    const { delimiter } = this.row.dialect;
    const lines = this.#text().split(/[\r\n]+/).filter(Boolean);
    const isRow = (line: string): boolean =>
      line.split(delimiter).filter((cell, i) =>
        i === 0 || cell[0] !== " " || this.row.dialect.padded
      )
        .length >= this.width;
    return lines.length > 1 && isRow(lines.at(-1)!) &&
      lines.filter(isRow).length > lines.length / 2;
  }

  #text(): string {
    return this.input.text(this.row.start, this.input.position);
  }

  #tell(what: keyof typeof NOTES): void {
    if (this.#told.has(what)) return;
    this.#told.add(what);
    this.options.note?.(`line ${this.input.lineAt(this.row.start)}: ${NOTES[what]}`);
  }
}
