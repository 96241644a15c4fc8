// A namespace's data columns. A declared type makes SQLite convert what does not fit it, so a
// column keeps its type only while every value has that type.
import { StrataError } from "../../base/errors.ts";
import { type SqlValue, type Value, WholeFloat } from "../../base/value.ts";
import { uniqueNames } from "../../formats/read/names.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { quoteName } from "../../sqlite/quote.ts";
import type { WriteQueue } from "../../sqlite/write-queue.ts";
import { affinityOf } from "../../tables/column-types.ts";
import { columnsOf } from "../../tables/introspect.ts";
import { toCell } from "../cells.ts";
import { fold, isDataColumn, namespaceTables, quotedTables } from "../names.ts";
import { MAX_DATA_COLUMNS, type Shape, tooManyColumns } from "../record/shape.ts";
import { MIXED_NUMBERS, NumericColumns } from "./numeric-columns.ts";
import { addColumns, declareTypes } from "./redefine.ts";

type StorageType = "INTEGER" | "REAL" | "TEXT" | "BLOB";

export interface Column {
  /** In the `columns` table; 0 in a history with no ids, which has no such table. */
  readonly id: number;
  readonly name: string;
  /** Its place in an item's cells. */
  readonly index: number;
  /** `unknown`: undeclared, and not yet looked at. `other`: declared, but not as one of ours. */
  type: StorageType | "mixed" | "unknown" | "other";
}

const STORAGE_TYPES = {
  integer: "INTEGER",
  float: "REAL",
  text: "TEXT",
  blob: "BLOB",
  numeric: "other",
  any: "unknown",
} as const;

const MOST_WAITING = 2000;

export class Columns {
  readonly connection: Connection;
  readonly list: Column[] = [];
  readonly #byName = new Map<string, Column>();
  readonly #byFold = new Map<string, Column>();
  readonly #byShape = new WeakMap<Shape, Column[]>();
  readonly #places = new WeakMap<Shape, Int32Array>();
  /** The tables that hold data columns, each with the column of ours that follows them. */
  readonly #tables: [name: string, before: string][];
  readonly #numeric: NumericColumns;
  /** How many of `list` the tables have. */
  #added = 0;
  /** The writes that wait for the others. */
  #waiting: (() => void)[] = [];

  constructor(
    readonly writes: WriteQueue,
    readonly namespace: { id: number; name: string },
    readonly hasIds: boolean,
  ) {
    this.connection = writes.connection;
    const { item, version } = namespaceTables(namespace.name);
    this.#tables = [[item, "_commit"]];
    if (hasIds) this.#tables.push([version, "_item_full_hash"]);
    this.#load();
    this.#added = this.list.length;
    const tables = this.#tables.map(([table]) => table);
    this.#numeric = new NumericColumns(this.connection, namespace.id, tables, this.list);
  }

  find(name: string): Column | undefined {
    return this.#byName.get(name) ?? this.#byFold.get(fold(name));
  }

  /** The column of each of a shape's fields. New ones are made, typed by `values`. */
  of(shape: Shape, values: readonly Value[] = []): Column[] {
    let columns = this.#byShape.get(shape);
    if (columns) return columns;
    const names = this.#namesFor(shape);
    const missing = shape.fields
      .map(({ at }, i) => ({ name: names[i], type: storageType(toCell(values[at] ?? null)) }))
      .filter(({ name }) => !this.find(name));
    if (missing.length > 0) this.#add(missing);
    columns = names.map((name) => this.find(name)!);
    this.#byShape.set(shape, columns);
    return columns;
  }

  /** By column index, the place of its value in a record of this shape: -1, or past the end, if none. */
  placesIn(shape: Shape, values: readonly Value[]): Int32Array {
    this.#numeric.undeclare();
    let places = this.#places.get(shape);
    if (places) return places;
    const columns = this.of(shape, values);
    places = new Int32Array(this.list.length).fill(-1);
    for (const [i, { index }] of columns.entries()) places[index] = shape.fields[i].at;
    this.#places.set(shape, places);
    return places;
  }

  /** Make sure that the column will store `cell` as it is. */
  admit(column: Column, cell: SqlValue): void {
    this.#numeric.undeclare();
    if (column.type === "mixed") return this.#numeric.noteCell(column.index, cell);
    const type = storageType(cell);
    if (type === undefined || type === column.type) return;
    if (column.index >= this.#added && column.type === "unknown") return void (column.type = type);
    this.addPending();
    if (column.type !== "unknown") this.#undeclare(column);
    else if (this.#holdsValues(column)) column.type = "mixed";
    else {
      for (const [table] of this.#tables) declareTypes(this.connection, table, [column.name], type);
      column.type = type;
    }
  }

  /**
   * SQLite reads a table's whole definition again after each change to it. So new columns wait, with
   * the rows that follow them, and are added together.
   */
  get hasPending(): boolean {
    return this.#added < this.list.length;
  }

  /** Put off a write until the tables have all the columns. */
  afterPending(write: () => void): void {
    if (this.#waiting.push(write) >= MOST_WAITING) this.addPending();
  }

  /** Call this before the tables are read. */
  addPending(): void {
    if (!this.hasPending) return;
    // This wide view would be read again too. It is remade before the transaction ends.
    const { timeline } = quotedTables(this.namespace.name);
    if (this.hasIds) this.connection.exec(`DROP VIEW IF EXISTS ${timeline}`);
    const definitions = this.list.slice(this.#added)
      .map(({ name, type }) => ({ name, type: type === "unknown" ? "" : type }));
    for (const [table, before] of this.#tables) {
      // Only the first ones: later, whether the table is still empty depends on timing.
      addColumns(this.connection, table, definitions, this.#added === 0 ? before : undefined);
    }
    this.#added = this.list.length;
    for (const write of this.#waiting.splice(0)) write();
  }

  /**
   * Let the columns of mixed types compare as numbers. Call this once a transaction's rows are in.
   * @param lookAtAll if that has never been done for these tables
   */
  declareNumbers(lookAtAll: boolean): void {
    this.#numeric.declare(lookAtAll);
  }

  #load(): void {
    const [declared, ...others] = this.#tables.map(([table]) =>
      new Map(columnsOf(this.connection, table).map(({ name, type }) => [name, affinityOf(type)]))
    );
    const numeric = new Set(
      columnsOf(this.connection, this.#tables[0][0])
        .flatMap(({ name, type }) => type === MIXED_NUMBERS ? name : []),
    );
    const rows = this.hasIds
      ? this.connection.all<{ id: number; name: string }>(
        "select id, name from columns where namespace = ? order by id",
        [this.namespace.id],
      )
      : [...declared.keys()].filter(isDataColumn).map((name) => ({ id: 0, name }));
    for (const { id, name } of rows) {
      const affinity = declared.get(name);
      if (affinity === undefined || others.some((other) => !other.has(name))) {
        throw new StrataError(
          `The column "${name}" of the history "${this.namespace.name}" has been dropped or renamed. ` +
            "Put it back, or start again with --rebuild.",
        );
      }
      const agreed = others.every((other) => other.get(name) === affinity);
      const type = agreed ? STORAGE_TYPES[affinity] : "other";
      this.#remember(id, name, numeric.has(name) ? "mixed" : type);
    }
  }

  #remember(id: number, name: string, type: Column["type"]): void {
    const column = { id, name, type, index: this.list.length };
    this.list.push(column);
    this.#byName.set(name, column);
    if (!this.#byFold.has(fold(name))) this.#byFold.set(fold(name), column);
  }

  /** Two keys of one record that differ only in case need two columns: `a` and `A_2`. */
  #namesFor({ fields }: Shape): string[] {
    const names = fields.map(({ name }) => name);
    // A key that has a column in its own spelling keeps it, whatever the order of the keys.
    const ranked = names.toSorted((a, b) =>
      Number(this.#byName.has(b)) - Number(this.#byName.has(a))
    );
    const columns = new Map(uniqueNames(ranked, fold).map((column, i) => [ranked[i], column]));
    return names.map((name) => columns.get(name)!);
  }

  #add(missing: { name: string; type: StorageType | undefined }[]): void {
    const total = this.list.length + missing.length;
    if (total > MAX_DATA_COLUMNS) throw tooManyColumns(total);
    const isFirst = this.list.length === 0;
    for (const { name, type = "unknown" } of missing) {
      const id = this.hasIds ? registerColumn(this.connection, this.namespace.id, name) : 0;
      this.#remember(id, name, type);
    }
    if (isFirst) this.addPending();
  }

  #holdsValues({ name }: Column): boolean {
    const [table] = this.#tables.at(-1)!;
    const sql = `select 1 from ${quoteName(table)} where ${quoteName(name)} is not null limit 1`;
    return this.connection.value(sql) !== undefined;
  }

  #undeclare(column: Column): void {
    const name = quoteName(column.name);
    for (const [table] of this.#tables) {
      const old = columnsOf(this.connection, table).find(({ name }) => name === column.name);
      declareTypes(this.connection, table, [column.name], "");
      if (affinityOf(old?.type ?? "") !== "float") continue;
      // A REAL column keeps 1.0 on disk as 1, and only its declared type turned that back.
      this.connection.run(
        `update ${quoteName(table)} set ${name} = cast(${name} as real)
         where typeof(${name}) = 'integer'`,
      );
    }
    column.type = "mixed";
    this.#numeric.noteMixed(column.index);
  }
}

/** A column's id in the `columns` table. */
export function registerColumn(connection: Connection, namespace: number, name: string): number {
  const key = [namespace, name];
  return connection.value<number>("select id from columns where namespace = ? and name = ?", key) ??
    connection.value<number>(
      "insert into columns (namespace, name) values (?, ?) returning id",
      key,
    )!;
}

function storageType(cell: SqlValue): StorageType | undefined {
  if (typeof cell === "string") return "TEXT";
  if (typeof cell === "number") return Number.isSafeInteger(cell) ? "INTEGER" : "REAL";
  if (typeof cell === "bigint") return "INTEGER";
  if (cell === null) return undefined;
  return cell instanceof WholeFloat ? "REAL" : "BLOB";
}
