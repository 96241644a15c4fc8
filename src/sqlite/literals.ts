import { type SqlValue, WholeFloat } from "../base/value.ts";
import type { Connection } from "./connection.ts";
import { quoteValue } from "./quote.ts";
import type { Statement } from "./statement.ts";

/** Writes cells as SQL that gives back the very same values, also through the sqlite3 shell. */
export class ExactLiterals implements Disposable {
  readonly #quoteFloat: Statement;
  readonly #isUtf8: boolean;

  constructor(connection: Connection) {
    this.#isUtf8 = connection.value("PRAGMA encoding") === "UTF-8";
    this.#quoteFloat = connection.prepare("SELECT quote(?1), CAST(quote(?1) AS REAL) = ?1");
  }

  /** The row that an `exact` statement is on. */
  ofRow(statement: Statement): string[] {
    return statement.row().map((value, column) => {
      if (typeof value !== "string") return this.#nonText(value);
      if (!this.#isUtf8 || value.isWellFormed() && !value.includes("\ufffd")) return text(value);
      // It may not be valid UTF-8, which a file of SQL cannot be trusted to keep.
      return `CAST(${quoteValue(statement.cellBytes(column))} AS TEXT)`;
    });
  }

  [Symbol.dispose](): void {
    this.#quoteFloat.finalize();
  }

  #nonText(value: SqlValue): string {
    const isFloat = value instanceof WholeFloat ||
      typeof value === "number" && !Number.isSafeInteger(value);
    const number = isFloat ? Number(value) : 0;
    if (number === 0 || !Number.isFinite(number)) return quoteValue(value);
    const [[literal, readsBack]] = this.#quoteFloat.arrays([value]);
    return readsBack ? literal as string : binaryFraction(number);
  }
}

/** SQL cannot hold a NUL, and the shell drops a CR at the end of a line. */
function text(value: string): string {
  const code = value.includes("\0") ? 0 : value.includes("\r\n") ? 13 : undefined;
  if (code === undefined) return quoteValue(value);
  let marker = `{${code}}`;
  for (let n = 1; value.includes(marker); n++) marker = `{${code}.${n}}`;
  const marked = text(value.replaceAll(String.fromCharCode(code), marker));
  return `replace(${marked},'${marker}',char(${code}))`;
}

/** An integer scaled by powers of two, for the floats whose digits SQLite misreads. */
function binaryFraction(value: number): string {
  const steps: string[] = [];
  for (; Math.abs(value) >= 2 ** 62; value /= 2 ** 8) steps.push("*256");
  for (; !Number.isInteger(value); value *= 2 ** 8) steps.push("/256");
  return `(CAST(${BigInt(value)} AS REAL)${steps.join("")})`;
}
