// From records, whose keys may differ from one to the next, to the parameters of statements.
import { InputError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { PrimaryKeyError } from "../errors.ts";
import type { InsertOptions } from "./options.ts";
import { InsertStatement } from "./statement.ts";
import { holdsNumbers, type InsertTarget, type TargetColumn } from "./target.ts";
import { findName } from "../introspect.ts";
import { valueLookup } from "../lookups/extracts.ts";
import type { LookupTable } from "../lookups/lookup-table.ts";
import { lossIn } from "../transform/retype.ts";
import { floatAsText, kindOf } from "./value-kinds.ts";

/** How the records with one list of keys are written. */
interface Shape {
  /** One for each key. */
  readonly columns: readonly TargetColumn[];
  plan?: Plan;
  /** Where its records have the parts of the primary key. */
  keyPlaces?: number[];
}

interface Plan {
  readonly statement: InsertStatement;
  /** For each of the statement's columns, where a record has its value; -1 for null. */
  readonly sources: readonly number[];
  /** The key columns that an upsert cannot do without, each with its place in the statement. */
  readonly required: readonly (readonly [name: string, place: number])[];
  /** The number of columns in use when the plan was made. */
  readonly width: number;
}

/** Gives the value of a text that goes into a column of numbers. */
export type TextReader = (text: string, column: TargetColumn) => SqlValue;

/** Bounds the memory for records whose keys never repeat. */
const REMEMBERED = 1000;

export class Shapes {
  readonly #connection: Connection;
  readonly #target: InsertTarget;
  readonly #options: InsertOptions;
  readonly #readText: TextReader | undefined;
  readonly #shapes = new Map<string, Shape>();
  readonly #statements = new Map<string, InsertStatement>();
  readonly #lookups = new Map<string, LookupTable>();
  readonly #noted = new Set<TargetColumn>();
  #last: { keys: readonly string[]; shape: Shape } | undefined;

  constructor(
    connection: Connection,
    target: InsertTarget,
    options: InsertOptions,
    readText?: TextReader,
  ) {
    this.#readText = readText;
    this.#connection = connection;
    this.#target = target;
    this.#options = options;
  }

  of(keys: readonly string[]): Shape {
    if (this.#last?.keys !== keys) {
      const make = (): Shape => ({
        columns: this.#target.columnsFor(keys),
        plan: undefined,
        keyPlaces: undefined,
      });
      this.#last = { keys, shape: remember(this.#shapes, JSON.stringify(keys), make) };
    }
    return this.#last.shape;
  }

  /** A record's shape. Its columns take note of the kinds of its values. */
  observe(keys: readonly string[], values: readonly SqlValue[]): Shape {
    const shape = this.of(keys);
    for (let i = 0; i < values.length; i++) shape.columns[i].kinds |= kindOf(values[i]);
    return shape;
  }

  /** Call once the table has been fitted to the shape. */
  planFor(shape: Shape): Plan {
    const used = this.#target.usedColumns;
    if (shape.plan?.width === used.size) return shape.plan;
    // Inserts name every column in use, so that sparse records can share one statement. That is
    // wrong only where a missing value is not the same as null.
    const given = new Map(shape.columns.map((column, i) => [column, i]));
    const { upsert } = this.#options;
    const columns = [...used].filter((column) =>
      given.has(column) || !(upsert || column.hasDefault || column.placeholder !== "?")
    );
    const names = columns.map((column) => column.name);
    return shape.plan = {
      statement: this.statementFor(columns),
      sources: columns.map((column) => given.get(column) ?? -1),
      required: (upsert ? this.#target.pk : [])
        .map((key) => [key, names.findIndex((name) => findName(name, [key]) !== undefined)]),
      width: used.size,
    };
  }

  statementFor(columns: readonly TargetColumn[]): InsertStatement {
    return remember(
      this.#statements,
      JSON.stringify(columns.map((column) => column.name)),
      () => new InsertStatement(this.#connection, this.#target, columns, this.#options),
    );
  }

  /** Put a record's values into the parameters of its plan's statement, from `first` on. */
  setParameters(
    plan: Plan,
    values: readonly SqlValue[],
    parameters: SqlValue[],
    first: number,
  ): void {
    const { sources, statement: { columns } } = plan;
    for (let i = 0; i < sources.length; i++) {
      const value = sources[i] === -1 ? null : values[sources[i]];
      parameters[first + i] = value === null ? null : this.parameter(columns[i], value);
    }
    for (const [name, place] of plan.required) {
      if (place === -1 || parameters[first + place] === null) throw missingKey(name);
    }
  }

  /** What is bound for a value that is not null. */
  parameter(column: TargetColumn, value: SqlValue): SqlValue {
    const { lookupTable } = column;
    if (lookupTable !== undefined) return this.#lookupId(lookupTable, floatAsText(value));
    if (column.placeholder !== "?") return value;
    if (!holdsNumbers(column)) return column.affinity === "text" ? floatAsText(value) : value;
    if (typeof value === "string" && this.#readText) return this.#readText(value, column);
    if (typeof value !== "number" || Number.isNaN(value)) this.#checkKept(column, value);
    return value;
  }

  /** Lost digits are an error where there is nobody to tell. */
  #checkKept(column: TargetColumn, value: SqlValue): void {
    if (this.#noted.has(column)) return;
    const { note } = this.#options;
    const loss = Number.isNaN(value)
      ? `NaN in "${column.name}" is stored as null, since SQLite has no such number`
      : lossIn(column.name, column.affinity!, value);
    if (loss === undefined) return;
    if (!note && !Number.isNaN(value)) throw new InputError(`${loss}. Make it a text column.`);
    this.#noted.add(column);
    note?.(`${loss}; a text column keeps it`);
  }

  #lookupId(table: string, value: SqlValue): SqlValue {
    return remember(this.#lookups, table, () => valueLookup(this.#connection, table)).keyOf(value);
  }
}

function missingKey(column: string): PrimaryKeyError {
  return new PrimaryKeyError(`an upsert needs a value for the primary key column "${column}".`);
}

function remember<T>(known: Map<string, T>, key: string, make: () => T): T {
  let value = known.get(key);
  if (value === undefined) {
    if (known.size >= REMEMBERED) known.clear();
    known.set(key, value = make());
  }
  return value;
}
