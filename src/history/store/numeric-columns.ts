// Makes a column of mixed types compare as numbers. Only the declared type NUMERIC does that, but it
// would store 1.0 as 1. So the column has that type between imports, and none while rows are written.
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { columnsOf } from "../../tables/introspect.ts";
import { hasCorrections } from "../namespace.ts";
import { declareTypes } from "./redefine.ts";

export const MIXED_NUMBERS = "NUMERIC";

/** At least all that SQLite would take for a number. */
const NUMBER_LIKE = /^\s*[+-]?\.?\d/;

interface Named {
  readonly id: number;
  readonly name: string;
}

export class NumericColumns {
  /** For each table, the places in `columns` of those that are NUMERIC between imports. */
  readonly #numeric: Set<number>[];
  /** Columns that have been given a value which may change that. */
  readonly #doubtful = new Set<number>();
  #isDeclared = true;

  /** @param tables the main table, and then that of its versions if it has one */
  constructor(
    readonly connection: Connection,
    readonly namespace: number,
    readonly tables: readonly string[],
    readonly columns: readonly Named[],
  ) {
    this.#numeric = tables.map((table) => new Set(this.#declaredAs(table, MIXED_NUMBERS)));
  }

  /** Call this before a row is written. */
  undeclare(): void {
    if (this.#isDeclared) this.#declareAll("");
    this.#isDeclared = false;
  }

  /** The column has just lost its type. */
  noteMixed(index: number): void {
    this.#doubtful.add(index);
  }

  /** The cell goes into a column of mixed types. */
  noteCell(index: number, cell: SqlValue): void {
    if (typeof cell === "string" && this.#numeric[0].has(index) && NUMBER_LIKE.test(cell)) {
      this.#doubtful.add(index);
    }
  }

  /** @param lookAtAll for tables whose untyped columns have never been looked at */
  declare(lookAtAll: boolean): void {
    if (lookAtAll) this.#declaredAs(this.tables[0], "").forEach((i) => this.#doubtful.add(i));
    if (this.#doubtful.size > 0) this.undeclare();
    for (const index of this.#doubtful) this.#decide(index);
    this.#doubtful.clear();
    if (!this.#isDeclared) this.#declareAll(MIXED_NUMBERS);
    this.#isDeclared = true;
  }

  /**
   * "n/a" may stand among the numbers. "007" may not: it would equal 7, a copy of the table would
   * store 7, and SQLite's integrity check would call the table corrupt.
   */
  #decide(index: number): void {
    const { id, name } = this.columns[index];
    const column = quoteName(name);
    const holds = (table: string, condition: string): boolean =>
      this.connection.value(`select 1 from ${quoteName(table)} where ${condition} limit 1`) === 1;
    const spelled = `typeof(${column}) = 'text' and cast(${column} as numeric) = ${column}`;
    // git-history stored some numbers as text, and those version rows stay as they are.
    const isTrue = !hasCorrections(this.connection, this.namespace) ? "1" : `not exists (select 1
      from _strata_corrections c where c.namespace = ${this.namespace} and c.column_id = ${id}
      and c.version = ${quoteName(this.tables.at(-1)!)}._id)`;
    const isNumeric = !holds(this.tables.at(-1)!, `${spelled} and ${isTrue}`) &&
      this.tables.some((table) => holds(table, `typeof(${column}) in ('integer', 'real')`));
    for (const [i, table] of this.tables.entries()) {
      const fits = isNumeric && !holds(table, spelled) &&
        this.#declaredAs(table, "").includes(index);
      if (fits) this.#numeric[i].add(index);
      else this.#numeric[i].delete(index);
    }
  }

  #declaredAs(table: string, type: string): number[] {
    const types = new Map(columnsOf(this.connection, table).map(({ name, type }) => [name, type]));
    return this.columns.flatMap(({ name }, index) => types.get(name) === type ? index : []);
  }

  #declareAll(type: string): void {
    for (const [i, table] of this.tables.entries()) {
      declareTypes(
        this.connection,
        table,
        Array.from(this.#numeric[i], (index) => this.columns[index].name),
        type,
      );
    }
  }
}
